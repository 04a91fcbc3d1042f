//! How much memory there is: under the address-space limit, in the control group, and in the machine.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

const MIB: usize = 1 << 20;
/// What a session takes beyond its limit, besides a quarter of that limit.
const SESSION_MIB: usize = 48;
/// Address space that a session reserves but does not fill: its thread, and the ends of its stack and heap.
const RESERVED_MIB: usize = 96;

static PHYSICAL_MIB: LazyLock<Option<usize>> = LazyLock::new(|| {
    // The rest of the machine needs some too.
    machine_bytes()
        .map(|bytes| bytes / 4 * 3)
        .into_iter()
        .chain(control_group_bytes())
        .min()
        .map(|it| it / MIB)
});

/// `ulimit -v` and `ulimit -d`. Other systems do not enforce them.
static ADDRESS_SPACE_MIB: LazyLock<Option<usize>> = LazyLock::new(|| {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let limit = |name| number_after(&limits, name);
    ["Max address space", "Max data size"].into_iter().filter_map(limit).min().map(|bytes| bytes / MIB)
});

/// Each amount of memory that there is, with what a session takes of it apart from its limit.
fn rooms() -> impl Iterator<Item = (usize, usize)> {
    // A fifth of the address space of a stack, or of a vector that has just grown, is never used.
    let address_space = ADDRESS_SPACE_MIB.map(|mib| (mib / 5 * 4, SESSION_MIB + RESERVED_MIB));
    PHYSICAL_MIB.map(|mib| (mib, SESSION_MIB)).into_iter().chain(address_space)
}

/// `wanted`, or the largest limit that the memory has room for.
pub fn fitted_mib(wanted: usize) -> usize {
    rooms().map(|(room, overhead)| room.saturating_sub(overhead) / 5 * 4).fold(wanted, usize::min).max(8)
}

/// How many sessions with this limit can run at once.
#[cfg(feature = "cli")]
pub fn sessions_that_fit(limit_mib: usize) -> usize {
    let fitting =
        |(room, overhead): (usize, usize)| room / (limit_mib / 4).saturating_add(limit_mib + overhead);
    rooms().map(fitting).min().unwrap_or(usize::MAX).max(1)
}

/// Whether this much more address space can be had, with some left for the heap.
pub fn can_map(bytes: usize) -> bool {
    ADDRESS_SPACE_MIB.is_none_or(|limit| {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        number_after(&status, "VmSize:").unwrap_or_default() / 1024 + bytes / MIB + RESERVED_MIB < limit
    })
}

/// The stack does not come from the allocator, so it cannot use the memory that values have left. mimalloc returns
/// that memory to the system when a large block is freed, if it has been unused for a tenth of a second.
pub fn release_unused_memory() {
    let mut large = Vec::<u8>::new();
    large.try_reserve_exact(20 * MIB).ok();
    std::thread::sleep(Duration::from_millis(120));
    drop(std::hint::black_box(large));
}

fn number_after(text: &str, name: &str) -> Option<usize> {
    text.split_once(name)?.1.split_whitespace().next()?.parse().ok()
}

#[cfg(any(windows, target_os = "macos"))]
fn machine_bytes() -> Option<usize> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    usize::try_from(system.total_memory()).ok().filter(|&bytes| bytes > 0)
}

#[cfg(not(any(windows, target_os = "macos")))]
fn machine_bytes() -> Option<usize> {
    number_after(&fs::read_to_string("/proc/meminfo").ok()?, "MemTotal:")?.checked_mul(1024)
}

fn control_group_bytes() -> Option<usize> {
    least_limit(&fs::read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// The least limit of the process's groups and of those around them, in either version of the hierarchy.
fn least_limit(groups: &str, root: &Path) -> Option<usize> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|it| it == "memory") => {
                (root.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group: &Path| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("a/b/memory.max", "max\n"),
            ("a/memory.max", "900\n"),
            ("memory/memory.limit_in_bytes", "700\n"),
        ];
        for (name, text) in files {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        assert_eq!(least_limit("0::/a/b\n", root.path()), Some(900));
        // A container sees its own group as the root, under the host's name for it.
        assert_eq!(least_limit("4:memory:/docker/1\n3:cpu:/a\n0::/\n", root.path()), Some(700));
        assert_eq!(least_limit("0::/\n", root.path()), None);
    }
}

local function merge(a, b)
  if not a then return b elseif not b then return a end
  if a[1] < b[1] then return {a[1], merge(a[2], b)} else return {b[1], merge(a, b[2])} end
end
local function split(l, a, b)
  if not l then return {a, b} end
  return split(l[2], {l[1], b}, a)
end
local function msort(l)
  if not l or not l[2] then return l end
  local halves = split(l, false, false)
  return merge(msort(halves[1]), msort(halves[2]))
end
local function numbers(n, seed, l)
  if n == 0 then return l end
  return numbers(n - 1, seed * 16807 % 2147483647, {seed, l})
end
local function rounds(k, sum)
  if k == 0 then return sum end
  return rounds(k - 1, sum + msort(numbers(2000, k, false))[2][1])
end
print(rounds(100, 0))

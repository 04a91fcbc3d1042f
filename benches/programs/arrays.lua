local function exchange(items, i, j)
  local was = items[i]
  items[i] = items[j]
  items[j] = was
end
local function partition(items, pivot, edge, i, high)
  if i == high then exchange(items, edge, high) return edge end
  if items[i] < pivot then exchange(items, edge, i) return partition(items, pivot, edge + 1, i + 1, high) end
  return partition(items, pivot, edge, i + 1, high)
end
local function sort(items, low, high)
  if low >= high then return items end
  local middle = partition(items, items[high], low, low, high)
  sort(items, low, middle - 1)
  return sort(items, middle + 1, high)
end
local function fill(items, seed, count)
  if count == 0 then return items end
  items[#items + 1] = seed
  return fill(items, seed * 16807 % 2147483647, count - 1)
end
print(sort(fill({}, 1, 200000), 1, 200000)[100001])

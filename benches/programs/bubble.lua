local function fill(items, seed, count)
  if count == 0 then return items end
  items[#items + 1] = seed
  return fill(items, seed * 75 % 65537, count - 1)
end
local function sort(items)
  local last, at = {#items}, {0}
  while last[1] > 1 do
    at[1] = 2
    while at[1] <= last[1] do
      local x, y = items[at[1] - 1], items[at[1]]
      if x > y then items[at[1]] = x items[at[1] - 1] = y end
      at[1] = at[1] + 1
    end
    last[1] = last[1] - 1
  end
  return items
end
print(sort(fill({}, 1, 3000))[101])

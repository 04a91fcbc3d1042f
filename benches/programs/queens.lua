local function safe(column, placed, distance)
  if placed == nil then return true end
  local other = placed[1]
  if other == column or other == column + distance or other == column - distance then return false end
  return safe(column, placed[2], distance + 1)
end
local function place(size, row, placed)
  if row == size then return 1 end
  local function try(column, found)
    if column == size then return found end
    if safe(column, placed, 1) then found = found + place(size, row + 1, {column, placed}) end
    return try(column + 1, found)
  end
  return try(0, 0)
end
print(place(11, 0, nil))

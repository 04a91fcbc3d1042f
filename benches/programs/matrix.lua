local size = 170
local function extend(items, index, make)
  if index > size then return items end
  items[index] = make(index)
  return extend(items, index + 1, make)
end
local function matrix(make)
  return extend({}, 1, function(i) return extend({}, 1, function(j) return make(i, j) end) end)
end
local function dot(a, b, i, j, k, sum)
  if k > size then return sum end
  return dot(a, b, i, j, k + 1, sum + a[i][k] * b[k][j])
end
local start = matrix(function(i, j) return i - j end)
print(matrix(function(i, j) return dot(start, start, i, j, 1, 0) end)[6][8])

local function insert(tree, key)
  if not tree then return {key = key, left = false, right = false} end
  if key < tree.key then tree.left = insert(tree.left, key) else tree.right = insert(tree.right, key) end
  return tree
end
local function height(tree)
  if not tree then return 0 end
  return 1 + math.max(height(tree.left), height(tree.right))
end
local function fill(tree, seed, count)
  if count == 0 then return tree end
  return fill(insert(tree, seed), seed * 16807 % 2147483647, count - 1)
end
print(height(fill(false, 1, 100000)))

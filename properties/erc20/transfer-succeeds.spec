# A transfer within the balance never fails.
vars: IERC20 token
spec: []!reverted(token.transfer(to, amount),
  value = 0 && to != nulladdr && amount <= old(token.balanceOf(sender)))

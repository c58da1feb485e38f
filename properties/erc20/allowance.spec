# Moving another's tokens uses up as much allowance, unless that is unlimited.
vars: IERC20 token
inv: ret && from != sender && old(token.allowance(from, sender)) != MAX_UINT256 ==>
  token.allowance(from, sender) = old(token.allowance(from, sender)) - amount
over token.transferFrom(from, to, amount)

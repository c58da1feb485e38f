# An approval replaces the allowance.
vars: IERC20 token
inv: ret ==> token.allowance(sender, spender) = amount
over token.approve(spender, amount)

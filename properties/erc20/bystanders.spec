# A transfer leaves every other account's balance alone.
vars: IERC20 token, address other
inv: other != sender && other != to ==> token.balanceOf(other) = old(token.balanceOf(other))
over token.transfer(to, amount)

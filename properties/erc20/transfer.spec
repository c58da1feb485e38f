# A transfer moves exactly the amount, and makes no tokens.
vars: IERC20 token
inv: ret ==> token.totalSupply() = old(token.totalSupply())
  && (to = sender ==> token.balanceOf(to) = old(token.balanceOf(to)))
  && (to != sender ==>
    token.balanceOf(sender) = old(token.balanceOf(sender)) - amount
    && token.balanceOf(to) = old(token.balanceOf(to)) + amount)
over token.transfer(to, amount)

# Withdrawing for another owner needs an allowance for the shares that it burns.
vars: IERC4626 vault
inv: owner != sender ==> old(vault.allowance(owner, sender)) >= ret
over vault.withdraw(assets, receiver, owner)

# An owner's withdrawal within maxWithdraw never fails.
vars: IERC4626 vault
spec: []!reverted(vault.withdraw(assets, receiver, owner),
  value = 0 && owner = sender && receiver != nulladdr && assets <= old(vault.maxWithdraw(owner)))

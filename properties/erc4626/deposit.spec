# A deposit takes the assets, and gives at least the shares that its preview promised.
vars: IERC4626 vault, IERC20 asset
inv: ret >= old(vault.previewDeposit(assets))
  && vault.balanceOf(receiver) = old(vault.balanceOf(receiver)) + ret
  && asset.balanceOf(sender) = old(asset.balanceOf(sender)) - assets
over vault.deposit(assets, receiver)

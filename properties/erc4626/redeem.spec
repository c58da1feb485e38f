# A redemption burns the shares, and pays at least the assets that its preview promised.
vars: IERC4626 vault, IERC20 asset
inv: ret >= old(vault.previewRedeem(shares))
  && vault.balanceOf(owner) = old(vault.balanceOf(owner)) - shares
  && (receiver != vault ==> asset.balanceOf(receiver) = old(asset.balanceOf(receiver)) + ret)
over vault.redeem(shares, receiver, owner)

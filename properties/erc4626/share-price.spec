# No call to the vault makes a share worth less. A vault that takes fees or losses will fail this.
vars: IERC4626 vault
inv: vault.totalSupply() > 0 && old(vault.totalSupply()) > 0 ==>
  vault.convertToAssets(1e27) >= old(vault.convertToAssets(1e27))
over vault.*

/** An address, or an ethers or viem contract, signer or account. */
export type AddressLike = string | { getAddress(): Promise<string> } | { readonly address: string };

/** Also a viem wallet client, which stands for its account. */
export type AccountLike = AddressLike | { readonly account: { readonly address: string } };

/** An address, or an ethers or viem contract, signer or account. */
export type AddressLike = string | { getAddress(): Promise<string> } | { readonly address: string };

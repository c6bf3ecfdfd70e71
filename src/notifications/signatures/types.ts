export interface Signature {
  nid: number;
  policy: string;
  signer: string;
  date: Date;
  text: string;
  /** As DER. Null for a password. */
  cms: Buffer | null;
  certificate: SigningCertificate | null;
}

export interface SigningCertificate {
  subject: string;
  issuer: string;
  serialNumber: string;
  /** SHA-256. */
  fingerprint: string;
  addresses: string[];
}

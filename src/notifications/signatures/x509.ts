import { X509Certificate } from 'node:crypto';
import { Certificate, CertificateRevocationList, ContentInfo, SignedData } from 'pkijs';
import { InvalidInputError, messageOf, RefusedError, SetupError } from '../../errors.js';
import type { SigningCertificate } from '../types.js';

export interface TrustStore {
  certificates: Certificate[];
  revocations: CertificateRevocationList[];
}

const PEM_BLOCK = /-----BEGIN ([A-Z0-9 ]+)-----([A-Za-z0-9+/=\s]*)-----END \1-----/g;
const SHA_2 = /^2\.16\.840\.1\.101\.3\.4\.2\.[123]$/;
const EMAIL_ADDRESS = '1.2.840.113549.1.9.1';
const KEY_USAGE = '2.5.29.15';
const SUBJECT_ALT_NAME = '2.5.29.17';
const RFC822_NAME = 1;
const DIGITAL_SIGNATURE_OR_NON_REPUDIATION = 0xc0;

export function readTrustStore(pem: string): TrustStore {
  const store: TrustStore = { certificates: [], revocations: [] };
  try {
    for (const [, kind, base64 = ''] of pem.matchAll(PEM_BLOCK)) {
      const der = new Uint8Array(Buffer.from(base64, 'base64'));
      if (kind === 'CERTIFICATE') store.certificates.push(Certificate.fromBER(der));
      else if (kind === 'X509 CRL') store.revocations.push(CertificateRevocationList.fromBER(der));
      else throw new Error(`It holds a ${kind}`);
    }
    if (pem.trim() && store.certificates.length === 0) throw new Error('It holds no certificate');
  } catch (cause) {
    const message = `A trust store is certificates and revocation lists in PEM. ${messageOf(cause)}.`;
    throw new InvalidInputError('WFNTF_TRUST_STORE', message, { cause });
  }
  return store;
}

export function toDer(cms: Uint8Array | string): Buffer {
  return typeof cms === 'string' ? Buffer.from(cms.replace(/-----[A-Z0-9 ]+-----/g, ''), 'base64') : Buffer.from(cms);
}

/** Gives the certificate that signed `text`, if it was valid at `now` and leads to one that is trusted. */
export async function verifyDetached(der: Buffer, text: string, pem: string, now: Date): Promise<SigningCertificate> {
  const { certificates: trustedCerts, revocations } = readTrustStore(pem);
  if (trustedCerts.length === 0) {
    const fix = 'An administrator sets them with `routeslip notifications settings --trust-store FILE`.';
    throw new SetupError('WFNTF_TRUST_STORE', `No certificate authority is trusted yet. ${fix}`);
  }
  const signed = readSignedData(der);
  const data = new TextEncoder().encode(text).buffer;
  const { signatureVerified, signerCertificate, certificatePath } = await signed
    .verify({ signer: 0, data, trustedCerts, checkChain: true, checkDate: now, extendedMode: true })
    .catch((cause: { message?: string }) =>
      refuse(`it is not over this text, or by no trusted certificate (${cause.message})`),
    );
  if (!signatureVerified || !signerCertificate) refuse('it is not over this text');
  if (!maySign(signerCertificate)) refuse('its certificate is not meant for signing');
  const path = [signerCertificate, ...certificatePath];
  if (path.some((certificate) => revocations.some((list) => list.isCertificateRevoked(certificate))))
    refuse('its certificate has been revoked');

  const { subject, issuer, serialNumber, fingerprint256 } = new X509Certificate(
    Buffer.from(signerCertificate.toSchema().toBER()),
  );
  return { subject, issuer, serialNumber, fingerprint: fingerprint256, addresses: addressesOf(signerCertificate) };
}

function readSignedData(der: Buffer): SignedData {
  let signed: SignedData;
  try {
    signed = new SignedData({ schema: ContentInfo.fromBER(new Uint8Array(der)).content });
  } catch {
    refuse('it is not CMS signed data');
  }
  // The library would check an enclosed text in place of ours.
  if (signed.encapContentInfo.eContent) refuse('it must be detached from the text');
  const [signer, ...others] = signed.signerInfos;
  if (!signer || others.length > 0) refuse('it must have exactly one signer');
  if (!SHA_2.test(signer.digestAlgorithm.algorithmId)) refuse('its digest must be SHA-256, SHA-384 or SHA-512');
  return signed;
}

function maySign({ extensions = [] }: Certificate): boolean {
  const usage = extensions.find(({ extnID }) => extnID === KEY_USAGE);
  return !usage || (usage.parsedValue.valueBlock.valueHexView[0] & DIGITAL_SIGNATURE_OR_NON_REPUDIATION) !== 0;
}

function addressesOf({ extensions = [], subject }: Certificate): string[] {
  const names: { type: number; value: string }[] =
    extensions.find(({ extnID }) => extnID === SUBJECT_ALT_NAME)?.parsedValue?.altNames ?? [];
  const addresses = [
    ...names.filter(({ type }) => type === RFC822_NAME).map(({ value }) => value),
    ...subject.typesAndValues.filter(({ type }) => type === EMAIL_ADDRESS).map(({ value }) => value.valueBlock.value),
  ];
  return [...new Set(addresses.map((address) => address.toLowerCase()))];
}

function refuse(reason: string): never {
  throw new RefusedError('WFNTF_SIGNATURE', `The signature was not accepted: ${reason}.`);
}

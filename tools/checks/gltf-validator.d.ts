declare module "gltf-validator" {
  interface Report {
    issues: { messages: { code: string; message: string }[] };
    info: { totalTriangleCount: number };
  }
  export function validateBytes(bytes: Uint8Array): Promise<Report>;
}

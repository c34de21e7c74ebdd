// Builds each shader's module and pipelines, and returns the errors for each.
export default async function ([vertex, slot, output, both, transfer, ...shaders]) {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error("this browser has no WebGPU adapter");
  const device = await adapter.requestDevice();
  let lost;
  device.lost.then((info) => (lost = info.message));

  async function check(code) {
    device.pushErrorScope("validation");
    const module = device.createShaderModule({ code });
    const error = await device.popErrorScope();
    if (error) return error.message;

    const target = { format: "rgba8unorm" };
    const entries = [
      { entryPoint: slot, targets: [target] },
      { entryPoint: output, targets: [target], constants: { [transfer]: 1 } },
      { entryPoint: both, targets: [target, target], constants: { [transfer]: 2 } },
    ].filter((entry) => code.includes(`fn ${entry.entryPoint}(`));
    if (entries.length === 0) return "no fragment entry point";
    try {
      for (const entry of entries) {
        await device.createRenderPipelineAsync({
          layout: "auto",
          vertex: { module, entryPoint: vertex },
          fragment: { module, ...entry },
        });
      }
    } catch (failure) {
      return String(failure);
    }
    // A lost device reports no errors at all.
    return lost === undefined ? "" : `the device was lost: ${lost}`;
  }

  const results = [];
  for (const code of shaders) results.push(await check(code));
  return results;
}

// Draws each fragment shader with WebGL 2. The inputs are the picture's bytes, then the shaders.
const [WIDTH, HEIGHT, PICTURE_WIDTH, PICTURE_HEIGHT] = [48, 32, 12, 8];

export default function ([picture, ...shaders]) {
  const gl = new OffscreenCanvas(WIDTH, HEIGHT).getContext("webgl2", { antialias: false });
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  const bytes = new Uint8Array(picture.split(",").map(Number));
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, PICTURE_WIDTH, PICTURE_HEIGHT, 0, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([0, 0, 2, 0, 0, 2]), gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  return shaders.map((fragment) => draw(gl, fragment));
}

function draw(gl, fragment) {
  const head = fragment.startsWith("#version 300")
    ? "#version 300 es\nin vec2 corner; out vec2 uv;"
    : "attribute vec2 corner; varying vec2 uv;";
  const vertex = `${head} void main() { uv = corner; gl_Position = vec4(corner * 2. - 1., 0., 1.); }`;
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader) + source);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  gl.useProgram(program);
  gl.uniform2f(gl.getUniformLocation(program, "resolution"), WIDTH, HEIGHT);
  gl.uniform1f(gl.getUniformLocation(program, "time"), 0.25);
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const pixels = new Uint8Array(WIDTH * HEIGHT * 4);
  gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels.join();
}

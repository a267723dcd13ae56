// The three programs: shaded surfaces, thin edges, and ribbons that face the eye.

const VERTEX = `#version 300 es
uniform mat4 matrix;
uniform vec3 eye;
uniform float focalPx, lift, pull;
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;
out vec3 offset;
out vec4 tint;
// Scaling toward the eye moves nothing on the screen, but wins the depth test against the floor.
vec4 place(vec3 point) {
  offset = point - eye;
  return matrix * vec4((offset + vec3(0, lift, 0)) * pull, 1);
}
`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform float ceiling, opacity;
in vec3 offset;
in vec4 tint;
out vec4 pixel;
`;

const UNLIT = `${FRAGMENT}
void main() {
  if (offset.y > ceiling) discard;
  pixel = vec4(tint.rgb, tint.a * opacity);
}`;

export const SURFACE = [
  `${VERTEX}
  void main() {
    gl_Position = place(position);
    tint = colour;
  }`,
  `${FRAGMENT}
  uniform float backShade;
  void main() {
    vec3 normal = normalize(cross(dFdx(offset), dFdy(offset)));
    if (offset.y > ceiling) discard;
    float light = 0.62 + 0.2 * normal.y + 0.26 * dot(normal, vec3(-0.35, 0.7, 0.62));
    pixel = vec4(tint.rgb * light * (gl_FrontFacing ? 1.0 : backShade), opacity);
  }`,
];

export const EDGES = [
  `${VERTEX}
  void main() {
    gl_Position = place(position);
    // Faint edges fade from afar, or they would be all that one sees.
    float fade = clamp(focalPx / length(offset) / 6.0, 0.15, 1.0);
    tint = vec4(colour.rgb, colour.a < 1.0 ? colour.a * fade : 1.0);
  }`,
  UNLIT,
];

export const RIBBONS = [
  `${VERTEX}
  layout(location = 2) in vec4 tangentAndWidth;
  void main() {
    vec3 toPoint = position - eye;
    vec3 aside = cross(tangentAndWidth.xyz, toPoint);
    float metresPerPx = length(toPoint) / focalPx;
    float unit = clamp(0.06, 0.5 * metresPerPx, 1.5 * metresPerPx);
    gl_Position = place(position + aside / max(length(aside), 1e-9) * tangentAndWidth.w * unit);
    tint = colour;
  }`,
  UNLIT,
];

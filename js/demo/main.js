// Bakes a level of three.js meshes, and sends characters jumping across it to wherever you click.

import { Crowd, init, Navigator, World } from "navbake";
import { drawWorld, meshesOf } from "navbake/three";
import * as THREE from "three";

const STEP_S = 1 / 60;
const SETTINGS = { pad: [{ object: "pad", target: "tower", apex: 2 }] };
const status = /** @type {HTMLElement} */ (document.getElementById("status"));

/** A name, the middle of the top, and the size along X, Y and Z. @type {[string, number[], number[]][]} */
const BLOCKS = [
  ["start", [-20, 0, 0], [12, 1, 14]],
  ["stone", [-9.5, 0.8, -4], [4, 1, 4]],
  ["stone", [-9.5, 0.4, 4], [4, 1, 4]],
  ["middle", [0, 1.6, 0], [10, 2.6, 14]],
  ["pad", [3, 1.7, 0], [2, 0.1, 2]],
  ["tower", [17, 7, 0], [10, 8, 10]],
  ["ledge", [13, 4, 10], [6, 1, 6]],
];

function buildLevel() {
  const blocks = BLOCKS.map(([name, [x, top, z], [width, height, depth]]) => {
    const paint = new THREE.MeshLambertMaterial({ color: name === "pad" ? 0xff40c0 : 0xb8b4aa });
    const block = new THREE.Mesh(new THREE.BoxGeometry(width, height, depth), paint);
    block.position.set(x, top - height / 2, z);
    block.name = name;
    return block;
  });
  return new THREE.Group().add(...blocks);
}

/** @param {THREE.Object3D} level @returns {Promise<import("navbake/bake").Baked>} */
function bakeInWorker(level) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.postMessage({ meshes: meshesOf(level), settings: SETTINGS });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  }).finally(() => worker.terminate());
}

const level = buildLevel();
const [{ bytes }] = await Promise.all([bakeInWorker(level), init()]);
const world = new World(bytes);
const navigator = new Navigator(world);
const crowd = new Crowd();

const capsule = new THREE.CapsuleGeometry(0.4, 1).translate(0, 0.9, 0);
const characters = Array.from({ length: 12 }, (_, index) => ({
  agent: crowd.add(navigator, {
    x: -24 + 2 * (index % 3),
    y: 0,
    z: -4.5 + 3 * Math.floor(index / 3),
  }),
  body: new THREE.Mesh(capsule, new THREE.MeshLambertMaterial({ color: 0xe0314b })),
}));

const scene = new THREE.Scene();
scene.background = new THREE.Color(0xeef3f7);
const sun = new THREE.DirectionalLight(0xffffff, 2);
sun.position.set(-1, 3, 2);
scene.add(
  level,
  drawWorld(world),
  sun,
  new THREE.AmbientLight(0xffffff, 1),
  ...characters.map((it) => it.body),
);

const camera = new THREE.PerspectiveCamera(45);
const renderer = new THREE.WebGLRenderer({ antialias: true });
document.body.append(renderer.domElement);

function fitWindow() {
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.position.set(0, 24, 36).multiplyScalar(Math.max(1, 1.6 / camera.aspect));
  camera.lookAt(-1, 2, 0);
  camera.updateProjectionMatrix();
}

/** @param {import("navbake").Vec3} goal */
function sendAll(goal) {
  for (const { agent } of characters) agent.setGoal(goal);
}

/** @param {MouseEvent} click */
function sendToClick({ clientX, clientY }) {
  const ray = new THREE.Raycaster();
  ray.setFromCamera(
    new THREE.Vector2((2 * clientX) / innerWidth - 1, 1 - (2 * clientY) / innerHeight),
    camera,
  );
  const [hit] = ray.intersectObject(level);
  if (hit) sendAll(hit.point);
}

let [playedS, links] = [0, 0];

/** @param {number} nowMs */
function drawFrame(nowMs) {
  // A tab that was hidden does not catch up on more than a second.
  for (playedS = Math.max(playedS, nowMs / 1000 - 1); playedS < nowMs / 1000; playedS += STEP_S) {
    const walking = characters.filter(({ agent }) => agent.state !== "on_link");
    crowd.step(STEP_S);
    links += walking.filter(({ agent }) => agent.state === "on_link").length;
  }
  for (const { agent, body } of characters) body.position.copy(agent.position);
  const there = characters.filter(({ agent }) =>
    ["arrived", "gathered"].includes(agent.state),
  ).length;
  status.textContent = `${bytes.length} bytes baked. ${there} of ${characters.length} there, after ${links} links. Click to send them elsewhere.`;
  renderer.render(scene, camera);
}

fitWindow();
addEventListener("resize", fitWindow);
renderer.domElement.addEventListener("click", sendToClick);
sendAll({ x: 19, y: 7, z: 0 });
renderer.setAnimationLoop(drawFrame);

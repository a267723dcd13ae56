// From a scene of three.js to a level, and from a world to things that three.js draws.

import * as THREE from "three";
import type { LevelMesh } from "./bake.js";
import type { Leg, Path, Vec3 } from "./values.js";
import type { World } from "./world.js";

/** A leg is drawn as one straight piece for about so many seconds. */
const PIECE_S = 0.05;

/** The visible meshes at and below an object, where they are in the world. Skins and morphs are taken in their pose. */
export function meshesOf(root: THREE.Object3D): LevelMesh[] {
  const meshes: LevelMesh[] = [];
  root.updateWorldMatrix(true, true);
  root.traverseVisible((object) => {
    if ((object as THREE.BatchedMesh).isBatchedMesh)
      throw new TypeError(`"${object.name}" is a BatchedMesh, which cannot be read`);
    if (!(object as THREE.Mesh).isMesh) return;
    const mesh = object as THREE.Mesh;
    const [positions, surfaces] = [positionsOf(mesh), surfacesOf(mesh)];
    for (const { elements: transform } of placesOf(mesh)) {
      meshes.push(
        ...surfaces.map((it) => ({ ...it, positions, name: mesh.name || undefined, transform })),
      );
    }
  });
  return meshes;
}

function positionsOf(mesh: THREE.Mesh): Float64Array {
  const positions = new Float64Array(3 * (mesh.geometry.getAttribute("position")?.count ?? 0));
  const vertex = new THREE.Vector3();
  for (let index = 0; 3 * index < positions.length; index++) {
    mesh.getVertexPosition(index, vertex).toArray(positions, 3 * index);
  }
  return positions;
}

/** The triangles that are drawn with each material. */
function surfacesOf({ geometry, material }: THREE.Mesh): Pick<LevelMesh, "indices" | "material">[] {
  const all = Uint32Array.from(
    geometry.index?.array ?? new Array(geometry.getAttribute("position")?.count ?? 0).keys(),
  );
  const { drawRange: drawn } = geometry;
  const groups = Array.isArray(material) ? geometry.groups : [{ ...drawn, materialIndex: 0 }];
  return groups.map(({ start, count, materialIndex = 0 }) => ({
    indices: all.subarray(
      Math.max(start, drawn.start),
      Math.min(start + count, drawn.start + drawn.count),
    ),
    material: [material].flat()[materialIndex]?.name || undefined,
  }));
}

function placesOf(mesh: THREE.Mesh): THREE.Matrix4[] {
  const instanced = mesh as THREE.InstancedMesh;
  if (!instanced.isInstancedMesh) return [mesh.matrixWorld.clone()];
  return Array.from({ length: instanced.count }, (_, index) => {
    const place = new THREE.Matrix4();
    instanced.getMatrixAt(index, place);
    return place.premultiply(mesh.matrixWorld);
  });
}

/** A world's ground and the arcs of its links, as the children "ground" and "arcs" of a group. */
export function drawWorld(world: World): THREE.Group {
  const corners = new THREE.BufferAttribute(new Float32Array(world.triangles()), 3);
  // The offset keeps it in front of the floor that it lies on.
  const glaze = {
    transparent: true,
    opacity: 0.5,
    depthWrite: false,
    polygonOffset: true,
    polygonOffsetUnits: -4,
    polygonOffsetFactor: -4,
  };
  const ground = new THREE.Mesh(
    new THREE.BufferGeometry().setAttribute("position", corners),
    new THREE.MeshBasicMaterial({ color: 0x2aa1c4, ...glaze }),
  );
  const pieces = world
    .arcs()
    .flatMap(({ points }) => points.slice(1).flatMap((end, index) => [points[index], end]));
  const arcs = new THREE.LineSegments(
    lineThrough(pieces),
    new THREE.LineBasicMaterial({ color: 0xf2a516 }),
  );
  [ground.name, arcs.name] = ["ground", "arcs"];
  return new THREE.Group().add(ground, arcs);
}

/** A path, with the trajectories of its links. */
export function drawPath(path: Path): THREE.Line {
  const legs = new Map(path.links.map((link) => [link.point, link.legs]));
  const points = path.points.flatMap((point, index) => [
    point,
    ...(legs.get(index) ?? []).flatMap(along),
  ]);
  return new THREE.Line(lineThrough(points), new THREE.LineBasicMaterial({ color: 0xe0314b }));
}

function along({ start, end, velocity, acceleration, duration }: Leg): Vec3[] {
  const count = Math.ceil(duration / PIECE_S);
  const inner = Array.from({ length: count }, (_, piece) => {
    const seconds = (duration * piece) / count;
    return vector(start)
      .addScaledVector(vector(velocity), seconds)
      .addScaledVector(vector(acceleration), seconds ** 2 / 2);
  });
  return [...inner, end];
}

function lineThrough(points: Vec3[]): THREE.BufferGeometry {
  return new THREE.BufferGeometry().setFromPoints(points.map(vector));
}

function vector({ x, y, z }: Vec3): THREE.Vector3 {
  return new THREE.Vector3(x, y, z);
}

extends RefCounted
## One part of a link's trajectory, in global coordinates.

const Leg := preload("leg.gd")

## A greater change of velocity between two legs is a jump, and not rounding. Metres a second.
const IMPULSE_SPEED := 0.02

var mode := "run"
var duration := 0.0
var start: Vector3
var end: Vector3
var velocity: Vector3
var acceleration: Vector3
## Whether it begins with a velocity of its own.
var has_impulse := false
## Whether a pad or a teleporter begins it.
var is_triggered := false
## Whether the body is moved along it whatever is in the way, as on a ladder.
var is_carried := false


## The last is always a run, if only on the spot. A link that navbake did not make is just that.
## Backward, the trajectory is played in reverse, and no pad or teleporter helps.
static func of_link(link: NavigationLink3D, is_backward := false) -> Array[Leg]:
	var legs: Array[Leg] = []
	var ends: Array[Vector3] = [link.get_global_start_position(), link.get_global_end_position()]
	var trajectory: Array = link.get_meta("trajectory", [])
	var triggered: Array = link.get_meta("via_legs", [])
	if is_backward:
		ends.reverse()
		trajectory = _reversed(trajectory, link.start_position)
		triggered = []
	var before := Leg.new()
	before.end = ends[0]
	for entry: Dictionary in trajectory:
		var leg := _after(before, entry, link.global_transform)
		leg.is_triggered = legs.size() in triggered
		leg.is_carried = leg.mode == "climb" or link.has_meta("authored")
		leg.has_impulse = leg.has_impulse or leg.is_triggered
		legs.append(leg)
		before = leg
	if before.mode != "run" or legs.is_empty():
		var last := Leg.new()
		last.start = before.end
		last.end = ends[1]
		legs.append(last)
	return legs


# The trajectory and its start are in the link's own coordinates.
static func _reversed(trajectory: Array, link_start: Vector3) -> Array:
	var entries := []
	var point := link_start
	for entry: Dictionary in trajectory:
		var seconds: float = entry["duration"]
		var first_velocity: Vector3 = entry["velocity"]
		var last_velocity: Vector3 = first_velocity + entry["acceleration"] * seconds
		entries.push_front(entry.merged({"velocity": -last_velocity, "to": point}, true))
		point = entry.get("to", point + (first_velocity + last_velocity) / 2 * seconds)
	return entries


static func _after(before: Leg, entry: Dictionary, place: Transform3D) -> Leg:
	var leg := Leg.new()
	leg.mode = entry["mode"]
	leg.duration = entry["duration"]
	leg.velocity = place.basis * (entry["velocity"] as Vector3)
	leg.acceleration = place.basis * (entry["acceleration"] as Vector3)
	leg.start = before.end
	leg.end = leg.start + (leg.velocity + leg.acceleration * leg.duration / 2) * leg.duration
	if entry.has("to"):
		leg.end = place * (entry["to"] as Vector3)
	var carried := before.velocity + before.acceleration * before.duration
	var is_new := not before.is_flight() or carried.distance_to(leg.velocity) > IMPULSE_SPEED
	# At a touch, it is the level that changes the velocity.
	var is_touch: bool = entry.get("contact", false) and before.is_flight()
	leg.has_impulse = leg.is_flight() and is_new and not is_touch
	return leg


func is_flight() -> bool:
	return mode == "air" or mode == "dash"

extends RefCounted
## Moves a body through the physics world: walking with steps, and flying exact parabolas.

## This far below its way, a body has fallen.
const FALLEN_M := 1.5
## A body stands at a point if it is this near, seen from above.
const ON_THE_MARK_M := 0.01
## Or this near, if something keeps it from getting nearer.
const NEAR_ENOUGH_M := 0.25
const BLOCKED_S := 0.1
const STUCK_S := 1.0
const HEADWAY_M := 0.005
## A walk that covers less than this share of its stride tries a step up.
const HINDERED := 0.7
## A step up is tried with these shares of the step height, in turn.
const LIFT_SHARES: Array[float] = [1.0, 0.5, 0.25]
## Something else has thrown the body if its velocity or place changes by this between frames.
const THROW_SIZE := 0.5
## A body rests on ground that is this near below it.
const TOUCHING_M := 0.01

var body: CharacterBody3D
var run_speed: float
var gravity: float
var step_height: float
var airborne_s := 0.0
## Whether something else has set the body's velocity or position since the last frame.
var was_thrown := false
## The same for its position alone.
var was_displaced := false

var _origin_height: float
## On the nose of a step, a round bottom is held up by what Godot calls a wall.
var _is_on_step := false
var _left_velocity := Vector3.INF
var _left_position: Vector3
var _feet_before_frame: Vector3
## How much nearer the body has come to its aims since it last made headway.
var _gained_m := 0.0
var _idle_s := 0.0


func begin_frame(
	moved: CharacterBody3D, origin: float, speed: float, pull: float, step: float
) -> void:
	body = moved
	_origin_height = origin
	run_speed = speed
	gravity = pull
	step_height = step
	_feet_before_frame = feet()
	if not _left_velocity.is_finite():
		# Godot knows of no floor under a body that has not moved yet, or that rests on a step's nose.
		var is_touching := body.test_move(body.global_transform, Vector3.DOWN * TOUCHING_M)
		_is_on_step = is_touching and body.velocity.y <= 0.0
		return
	was_displaced = body.global_position.distance_to(_left_position) > THROW_SIZE
	was_thrown = was_displaced or body.velocity.distance_to(_left_velocity) > THROW_SIZE


func feet() -> Vector3:
	return body.global_position + Vector3.DOWN * _origin_height


func is_supported() -> bool:
	return body.is_on_floor() or _is_on_step


## Whether it is on the ground, or has been off it for so long that it must be caught on something.
func has_settled(longest_fall_s: float) -> bool:
	return is_supported() or airborne_s >= longest_fall_s


func distance_to(point: Vector3) -> float:
	return (point - feet()).slide(Vector3.UP).length()


func stands_at(point: Vector3) -> bool:
	var reach_m := NEAR_ENOUGH_M if _idle_s > BLOCKED_S else ON_THE_MARK_M
	var is_level := absf(point.y - feet().y) < FALLEN_M / 2
	return is_supported() and is_level and distance_to(point) <= reach_m


func expect_headway() -> void:
	_gained_m = 0.0
	_idle_s = 0.0


## Counts a frame on the way to a point, and says whether the body has long got no nearer. Only the
## body's own move counts, so the point may change from frame to frame.
func has_stalled(point: Vector3, delta: float) -> bool:
	_idle_s += delta
	_gained_m += (point - _feet_before_frame).slide(Vector3.UP).length() - distance_to(point)
	if _gained_m > HEADWAY_M:
		expect_headway()
	return _idle_s > STUCK_S


func walk_toward(point: Vector3, delta: float) -> void:
	var wanted := ((point - feet()).slide(Vector3.UP) / delta).limit_length(run_speed)
	var start := body.global_position
	var was_supported := is_supported()
	body.velocity = wanted + Vector3.UP * (0.0 if was_supported else body.velocity.y)
	_slide(Vector3.DOWN * gravity, delta)
	var covered := (body.global_position - start).dot(wanted)
	if was_supported and covered < HINDERED * wanted.length_squared() * delta:
		_step_up(start, wanted * delta)
	elif was_supported and not body.is_on_floor():
		_step_down()
	_end_move(delta)


## Stands, or falls on as it was.
func coast(delta: float) -> void:
	if is_supported() and not was_thrown:
		walk_toward(feet(), delta)
	else:
		fly(Vector3.DOWN * gravity, delta)


## For at most one frame. A wall that the body touches takes speed away.
func fly(acceleration: Vector3, seconds: float) -> void:
	_slide(acceleration, seconds)
	_end_move(seconds)


func launch(velocity: Vector3) -> void:
	body.velocity = velocity
	_end_move(0.0)


func put(point: Vector3) -> void:
	body.global_position = point + Vector3.UP * _origin_height
	_end_move(0.0)


# The mean velocity is exact under a constant acceleration. Godot always moves for a whole frame, so
# a part of one is made by scaling that. A snap would pull a shallow flight to the floor.
func _slide(acceleration: Vector3, seconds: float) -> void:
	var share := seconds / body.get_physics_process_delta_time()
	var snap := body.floor_snap_length
	body.floor_snap_length = 0.0
	body.velocity = (body.velocity + acceleration * seconds / 2) * share
	body.move_and_slide()
	body.velocity /= share
	if not body.is_on_floor():
		body.velocity += acceleration * seconds / 2
	body.floor_snap_length = snap
	_is_on_step = false


# Takes the step that gets furthest, if any gets further than sliding did. A full lift may put the
# head against a lintel or the rim of a stairwell that a lower one passes under.
func _step_up(start: Vector3, stride: Vector3) -> void:
	var best := body.global_position
	for share: float in LIFT_SHARES:
		body.global_position = start
		if _step(stride, step_height * share) and (body.global_position - best).dot(stride) > 0.0:
			best = body.global_position
			_is_on_step = true
		if (best - start).dot(stride) >= HINDERED * stride.length_squared():
			break
	body.global_position = best


# Moves up, across and down again, and says whether there was ground to come down on.
func _step(stride: Vector3, lift_m: float) -> bool:
	body.move_and_collide(Vector3.UP * lift_m)
	var hit := body.move_and_collide(stride)
	if hit:
		body.move_and_collide(hit.get_remainder().slide(hit.get_normal()).slide(Vector3.UP))
	return body.move_and_collide(Vector3.DOWN * (lift_m + step_height)) != null


func _step_down() -> void:
	var reach := Vector3.DOWN * step_height
	_is_on_step = body.test_move(body.global_transform, reach)
	if _is_on_step:
		body.move_and_collide(reach)


func _end_move(seconds: float) -> void:
	airborne_s = 0.0 if is_supported() else airborne_s + seconds
	_left_velocity = body.velocity
	_left_position = body.global_position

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
## Something else has thrown the body if its velocity or place changes by this between frames.
const THROW_SIZE := 0.5

var body: CharacterBody3D
var run_speed: float
var gravity: float
var step_height: float
var airborne_s := 0.0
## Whether something else has set the body's velocity or position since the last frame.
var was_thrown := false

var _origin_height: float
## On the nose of a step, a round bottom is held up by what Godot calls a wall.
var _is_on_step := false
var _left_velocity := Vector3.INF
var _left_position: Vector3
var _nearest_m := INF
var _idle_s := 0.0


func begin_frame(
	moved: CharacterBody3D, origin: float, speed: float, pull: float, step: float
) -> void:
	body = moved
	_origin_height = origin
	run_speed = speed
	gravity = pull
	step_height = step
	var change := maxf(
		body.velocity.distance_to(_left_velocity), body.global_position.distance_to(_left_position)
	)
	was_thrown = _left_velocity.is_finite() and change > THROW_SIZE


func feet() -> Vector3:
	return body.global_position + Vector3.DOWN * _origin_height


func is_supported() -> bool:
	return body.is_on_floor() or _is_on_step


func distance_to(point: Vector3) -> float:
	return (point - feet()).slide(Vector3.UP).length()


func stands_at(point: Vector3) -> bool:
	var reach_m := NEAR_ENOUGH_M if _idle_s > BLOCKED_S else ON_THE_MARK_M
	var is_level := absf(point.y - feet().y) < FALLEN_M / 2
	return is_supported() and is_level and distance_to(point) <= reach_m


func expect_headway() -> void:
	_nearest_m = INF
	_idle_s = 0.0


## Counts a frame on the way to a point, and says whether the body has long got no nearer.
func has_stalled(point: Vector3, delta: float) -> bool:
	_idle_s += delta
	if distance_to(point) < _nearest_m - HEADWAY_M:
		_nearest_m = distance_to(point)
		_idle_s = 0.0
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


# Up, across and down again, if that gets further than sliding did.
func _step_up(start: Vector3, stride: Vector3) -> void:
	var slid := body.global_position
	body.global_position = start
	body.move_and_collide(Vector3.UP * step_height)
	var hit := body.move_and_collide(stride)
	if hit:
		body.move_and_collide(hit.get_remainder().slide(hit.get_normal()).slide(Vector3.UP))
	var is_further := (body.global_position - slid).dot(stride) > 0.0
	_is_on_step = is_further and body.move_and_collide(Vector3.DOWN * 2 * step_height) != null
	if not _is_on_step:
		body.global_position = slid


func _step_down() -> void:
	var reach := Vector3.DOWN * step_height
	_is_on_step = body.test_move(body.global_transform, reach)
	if _is_on_step:
		body.move_and_collide(reach)


func _end_move(seconds: float) -> void:
	airborne_s = 0.0 if is_supported() else airborne_s + seconds
	_left_velocity = body.velocity
	_left_position = body.global_position

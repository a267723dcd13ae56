extends Node3D
## One of the demo's characters on its way to a goal, and a record of what it does.

signal ended

const Character := preload("res://demo/character.tscn")
const Hoist := preload("hoist.gd")
const Quarry := preload("quarry.gd")
const LONGEST_S := 200.0
const CAUGHT_M := 0.5

## The fields are described with the type Trip in godot-trips.js.
var report := {"links": [], "missed": [], "legs": [], "stances": [], "searches": 0, "walked_m": 0.0}
var throws := 0
var hoist: Hoist

var _job: Dictionary
var _start: Vector3
var _goal: Vector3
var _quarry: Quarry
var _clock_s := 0.0
var _last_feet: Vector3
var _body: CharacterBody3D = Character.instantiate()
var _follower: NavbakeFollower = _body.get_node("NavbakeFollower")
var _agent: NavigationAgent3D = _body.get_node("NavigationAgent3D")
var _shape: CollisionShape3D = _body.get_node("Shape")


func _init(start: Vector3, goal: Vector3, job: Dictionary) -> void:
	_start = start
	_goal = goal
	_job = job


func _ready() -> void:
	_add_character()
	_record_signals()
	if _job.get("quarry_speed", 0.0) > 0.0:
		_quarry = Quarry.new(get_world_3d().navigation_map, _goal, _start, _job["quarry_speed"])
	_follower.go_to(_goal)


func _physics_process(delta: float) -> void:
	var stride_m := (_feet() - _last_feet).slide(Vector3.UP).length()
	_last_feet = _feet()
	report["walked_m"] += stride_m
	if report["searches"] > 0 and not report.has("first_stride_m"):
		report["first_stride_m"] = stride_m
	if hoist:
		_follower.locate_lift(hoist.name, hoist.offset)
	_clock_s += delta
	if _clock_s > LONGEST_S:
		_end("it took too long")
	elif _job.has("quarry_speed"):
		_goal = _quarry.position_at(_clock_s) if _quarry else _goal
		_follower.go_to(_goal)


func _add_character() -> void:
	var settings: Dictionary = _job.get("follower", {})
	for variable: String in settings:
		_follower.set(variable, settings[variable])
	_agent.navigation_layers = _job.get("layers", 1)
	_shape.position.y -= _follower.origin_height
	_body.position = _start + Vector3.UP * (_follower.origin_height + 0.05)
	_last_feet = _feet()
	add_child(_body)


func _record_signals() -> void:
	_agent.path_changed.connect(func() -> void: report["searches"] += 1)
	_follower.leg_started.connect(func(mode: String) -> void: report["legs"].append(mode))
	_follower.link_finished.connect(
		func(kind: String, type: String, has_landed: bool) -> void:
			report["links" if has_landed else "missed"].append(type if type else kind)
	)
	_follower.crouch_changed.connect(_on_crouch_changed)
	_follower.arrived.connect(_on_arrived)
	_follower.gave_up.connect(_end)


func _on_crouch_changed(is_low: bool) -> void:
	var height: float = _shape.shape.get("height")
	var sole_m := _shape.global_position.y - height / 2 - _feet().y
	report["stances"].append({"is_low": is_low, "x": _feet().x, "height": height, "sole_m": sole_m})


# The follower also arrives below a quarry that is in the air. The chase then goes on.
func _on_arrived() -> void:
	if not _quarry or _feet().distance_to(_goal) < CAUGHT_M:
		_end("")


func _feet() -> Vector3:
	return _body.position + Vector3.DOWN * _follower.origin_height


func _end(failure: String) -> void:
	report.merge({"failure": failure, "off_m": _feet().distance_to(_goal), "at": _feet()})
	report["is_goal_moving"] = _quarry != null and _clock_s <= Quarry.RESTS_AFTER_S
	report.merge({"seconds": _clock_s, "throws": throws})
	set_physics_process(false)
	_body.queue_free()
	ended.emit()

extends Node3D
## Interferes with a character as a game would, and prints what it did as a line of JSON. The job's
## one pair leads from open ground to a place under a low roof.

const Character := preload("res://demo/character.tscn")
const Level := preload("res://demo/level.gd")
const WALKING_UPRIGHT := 2

var _body: CharacterBody3D = Character.instantiate()
var _follower: NavbakeFollower = _body.get_node("NavbakeFollower")
var _agent: NavigationAgent3D = _body.get_node("NavigationAgent3D")
var _events: Array[String] = []


func _ready() -> void:
	var job: Dictionary = str_to_var(FileAccess.get_file_as_string("res://job.txt"))
	var start: Vector3 = job["pairs"][0][0]
	var goal: Vector3 = job["pairs"][0][1]
	_set_up(job, start)

	_follower.go_to(goal)
	await _pass(0.5)
	_events.append("put back")
	_body.position = start
	await _pass(5.0)

	_events.append("taken out")
	_body.position = start
	await _pass(0.5)

	_follower.go_to(goal)
	await _pass(0.5)
	_events.append("forbidden to crouch")
	_agent.navigation_layers = WALKING_UPRIGHT
	_follower.go_to(goal)
	await _pass(_follower.planning_patience + 1.0)

	print(JSON.stringify({"events": _events}))
	get_tree().quit()


func _set_up(job: Dictionary, start: Vector3) -> void:
	add_child((load(job["scene"]) as PackedScene).instantiate())
	var level := Level.new()
	level.file = job["level"]
	add_child(level)
	_body.position = start
	_follower.crouch_height = job["follower"]["crouch_height"]
	add_child(_body)
	_agent.path_changed.connect(_note.bind("searched"))
	_follower.arrived.connect(_note.bind("arrived"))
	_follower.gave_up.connect(_note)
	_follower.crouch_changed.connect(
		func(is_low: bool) -> void: _note("crouched" if is_low else "stood up")
	)


func _note(event: String) -> void:
	if _events.is_empty() or _events[-1] != event:
		_events.append(event)


func _pass(seconds: float) -> void:
	await get_tree().create_timer(seconds, true, true).timeout

extends Node3D
## A jump pad as a game would have it: it throws any character whose feet come onto it.

signal threw(body: CharacterBody3D)

const GRAVITY := 9.81
const REACH_UP_M := 0.1

## From the middle to the rim, in metres.
@export var radius := 1.0
@export var is_square := false
## Used unless there is an apex.
@export var velocity: Vector3
@export var target: Vector3
## Metres above the higher end of the flight.
@export var apex := 0.0


func _physics_process(_delta: float) -> void:
	for body: CharacterBody3D in get_tree().get_nodes_in_group("characters"):
		var offset := (body.global_position - global_position).abs()
		var aside := maxf(offset.x, offset.z) if is_square else Vector2(offset.x, offset.z).length()
		if aside <= radius and offset.y < REACH_UP_M and body.velocity.y <= 0.0:
			body.velocity = _aimed_from(body.global_position) if apex > 0.0 else velocity
			threw.emit(body)


func _aimed_from(feet: Vector3) -> Vector3:
	var top := maxf(feet.y, target.y) + apex
	var rising := sqrt(2 * GRAVITY * (top - feet.y))
	var seconds := (rising + sqrt(2 * GRAVITY * (top - target.y))) / GRAVITY
	return (target - feet).slide(Vector3.UP) / seconds + Vector3.UP * rising

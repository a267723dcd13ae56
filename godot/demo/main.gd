extends Node3D
## Sends a character over the roofs of the toy map, again and again.

## A roof that takes a double jump, and one that a pad throws onto.
const GOALS: Array[Vector3] = [Vector3(-40, 6, -40), Vector3(0, 30, 0)]

var _trips := 0

@onready var follower: NavbakeFollower = $Character/NavbakeFollower


func _ready() -> void:
	follower.link_started.connect(_on_link_started)
	follower.arrived.connect(_on_arrived)
	follower.go_to(GOALS[0])


func _on_link_started(kind: String, traverse_type: String) -> void:
	print("play the animation for ", traverse_type if traverse_type else kind)


func _on_arrived() -> void:
	_trips += 1
	print("arrived")
	follower.go_to(GOALS[_trips % GOALS.size()])

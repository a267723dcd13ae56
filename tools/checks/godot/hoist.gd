extends AnimatableBody3D
## A lift as a game would have it: it goes up and down for ever, and waits at each end.

var offset := Vector3.ZERO

var _home: Vector3
var _way: Vector3
var _wait_s: float
var _ride_s: float
var _clock_s := 0.0


## The entry's fields are described with the type Hoist in godot.js.
func _init(entry: Dictionary) -> void:
	name = entry["name"]
	_home = _vector(entry["centre"])
	_way = _vector(entry["way"])
	_wait_s = entry["wait"]
	_ride_s = _way.length() / entry["speed"]
	var holder := CollisionShape3D.new()
	var box := BoxShape3D.new()
	box.size = _vector(entry["size"])
	holder.shape = box
	add_child(holder)
	position = _home


func _physics_process(delta: float) -> void:
	_clock_s += delta
	var half_s := _wait_s + _ride_s
	var share := clampf((fmod(_clock_s, half_s) - _wait_s) / _ride_s, 0.0, 1.0)
	offset = _way * (share if fmod(_clock_s, 2.0 * half_s) < half_s else 1.0 - share)
	position = _home + offset


func _vector(numbers: Array) -> Vector3:
	return Vector3(numbers[0], numbers[1], numbers[2])

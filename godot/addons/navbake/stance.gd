extends RefCounted
## Makes a body crouch and stand by exchanging its collision shape. The feet stay where they are.
##
## The standing shape is never edited, since the instances of a scene share it.

var _body: CharacterBody3D
var _holder: CollisionShape3D
## The shape to go back to, or null while the body stands.
var _standing: Shape3D
## How much lower the top of the body is while it crouches.
var _lowered_m := 0.0


func is_crouching() -> bool:
	return _standing != null


## Whether the holder has a shape that can be made lower.
static func can_crouch(holder: CollisionShape3D) -> bool:
	var shape := holder.shape if holder else null
	return shape is CapsuleShape3D or shape is CylinderShape3D or shape is BoxShape3D


func crouch(body: CharacterBody3D, holder: CollisionShape3D, height_m: float) -> void:
	_body = body
	_holder = holder
	_standing = holder.shape
	var scale := holder.global_basis.get_scale().y
	_lowered_m = maxf(_height_of(_standing) * scale - height_m, 0.0)
	holder.shape = _with_height(_standing, _height_of(_standing) - _lowered_m / scale)
	holder.global_position += Vector3.DOWN * _lowered_m / 2


## Does nothing while something is in the way overhead.
func stand_if_room() -> void:
	if _body.test_move(_body.global_transform, Vector3.UP * _lowered_m):
		return
	_holder.shape = _standing
	_holder.global_position += Vector3.UP * _lowered_m / 2
	_standing = null


static func _height_of(shape: Shape3D) -> float:
	return (shape as BoxShape3D).size.y if shape is BoxShape3D else shape.get("height")


# A capsule that is too low for its radius becomes a cylinder, as it does in the bake.
static func _with_height(shape: Shape3D, height: float) -> Shape3D:
	if shape is BoxShape3D:
		var box := shape.duplicate() as BoxShape3D
		box.size.y = height
		return box
	var radius: float = shape.get("radius")
	var low: Shape3D = shape.duplicate() if height >= 2 * radius else CylinderShape3D.new()
	low.set("radius", radius)
	low.set("height", height)
	return low

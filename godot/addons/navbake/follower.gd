class_name NavbakeFollower
extends Node
## Takes a CharacterBody3D to a goal over a scene that navbake exported, links and all.
##
## Add it beside a NavigationAgent3D, as a child of the body, and call [method go_to]. While it is
## under way it moves the body itself, with gravity. Otherwise it leaves the body alone.

## The body has begun a link, such as a "jump". The traverse type is empty if the link has none.
signal link_started(kind: String, traverse_type: String)
## It has begun a leg of that link: "run", "air", "climb", "dash", "teleport", "swim" or "ride".
signal leg_started(mode: String)
## It stands at the link's end, or else it has missed and will look for another way.
signal link_finished(kind: String, traverse_type: String, has_landed: bool)
## The collision shape has been made low, or tall again.
signal crouch_changed(is_low: bool)
signal arrived
signal gave_up(reason: String)

const MarkedGround := preload("marked_ground.gd")
const Motor := preload("motor.gd")
const Route := preload("route.gd")
const Stance := preload("stance.gd")
const Traversal := preload("traversal.gd")

## It gives up at this many falls, missed links and times stuck.
const MOST_MISSES := 5
const SECONDS_BETWEEN_PLANS := 0.25
## A path leads to the goal if it ends this near to the closest point of the mesh.
const GOAL_SLACK_M := 0.1
## A goal this near to the last one is the same goal, which has moved. Any other starts a new trip.
const SAME_GOAL_M := 1.0
## It searches again when the goal has moved by this share of the way that is left.
const DRIFT_SHARE := 0.1
## It crouches when low ground is within one frame's stride and this margin.
const CROUCH_MARGIN_M := 0.1

## The parent, if not set.
@export var body: CharacterBody3D
## The body's first, if not set. Its navigation layers say which links may be taken.
@export var agent: NavigationAgent3D
## The shape that is lowered to crouch. The body's first, if not set.
@export var collision_shape: CollisionShape3D
## How far the body's origin is above its feet, in metres.
@export var origin_height := 0.0
## How long it goes on asking for a route, in seconds. A large map takes some to load.
@export var planning_patience := 5.0

@export_group("As baked")
@export var run_speed := 5.0
@export var gravity := 9.81
@export var step_height := 0.4
## The height of the crouched body, in metres. At 0 it never crouches. A crouched body keeps its
## speed, and stands up once it has left the low ground and has room, even if the trip is over.
@export var crouch_height := 0.0
## On the floor under deep water, in metres a second. At 0 it runs there as anywhere else.
@export var swim_speed := 0.0

var _motor: Motor
var _traversal: Traversal
var _route: Route
var _stance := Stance.new()
var _low_ground := MarkedGround.new(MarkedGround.LOW)
var _deep_ground := MarkedGround.new(MarkedGround.DEEP)
## Where the game last said that each lift is, by name.
var _lift_offsets := {}
var _goal: Vector3
## Whether go_to has been called since the route was found.
var _is_goal_renewed := false
var _misses := 0
var _goal_at_miss: Vector3
## How long it has stood without a route.
var _waited_s := 0.0
var _since_search_s := INF
var _has_search_failed := false


func _ready() -> void:
	if not body:
		body = get_parent() as CharacterBody3D
	assert(body, "a NavbakeFollower needs a CharacterBody3D")
	for child: Node in body.get_children():
		if not agent:
			agent = child as NavigationAgent3D
		if not collision_shape:
			collision_shape = child as CollisionShape3D
	assert(agent, "a NavbakeFollower needs a NavigationAgent3D")
	set_physics_process(is_underway())


## Sets out for a point on the ground, in global coordinates. A link that is under way is finished
## first. To chase something, call this in every physics frame. The follower does not predict
## where the goal will be.
func go_to(goal: Vector3) -> void:
	if not is_underway() or goal.distance_to(_goal) > SAME_GOAL_M:
		_misses = 0
		_forget_route()
	if not is_underway():
		_motor = Motor.new()
	_goal = goal
	_is_goal_renewed = true
	set_physics_process(true)


## Lets go of the body at once, even in the air.
func stop() -> void:
	_motor = null
	_traversal = null
	_route = null
	set_physics_process(is_crouching())


## Says how far a lift is from where it is modelled, in metres along the axes of the exported scene.
## Call this in every physics frame for each lift that the body may ride.
func locate_lift(lift: String, offset: Vector3) -> void:
	_lift_offsets[lift] = offset


func is_underway() -> bool:
	return _motor != null


func is_crouching() -> bool:
	return _stance.is_crouching()


# Any signal's handler may call stop(), so each stage checks that the trip is still on.
func _physics_process(delta: float) -> void:
	_choose_stance(delta)
	if not is_underway():
		set_physics_process(is_crouching())
		return
	_motor.begin_frame(body, origin_height, _ground_speed(), gravity, step_height)
	_since_search_s += delta
	if _traversal:
		_traverse(delta)
		return
	if _motor.was_displaced:
		_forget_route()
	if _motor.has_settled(Traversal.LONGEST_FALL_S) and _should_search(delta):
		_search()
	if not is_underway():
		return
	if _route:
		_walk(delta)
	else:
		_wait(delta)


func _ground_speed() -> float:
	var feet := body.global_position + Vector3.DOWN * origin_height
	var is_deep := (
		swim_speed > 0.0 and _deep_ground.is_near(agent, feet, Motor.ON_THE_MARK_M, step_height)
	)
	return swim_speed if is_deep else run_speed


func _choose_stance(delta: float) -> void:
	var was_crouching := is_crouching()
	var can_crouch := crouch_height > 0.0 and Stance.can_crouch(collision_shape)
	if can_crouch and ((_traversal and _traversal.is_low) or _is_near_low_ground(delta)):
		if not was_crouching:
			_stance.crouch(body, collision_shape, crouch_height)
	elif was_crouching:
		_stance.stand_if_room()
	if is_crouching() != was_crouching:
		crouch_changed.emit(is_crouching())


func _is_near_low_ground(delta: float) -> bool:
	var feet := body.global_position + Vector3.DOWN * origin_height
	var reach_m := run_speed * delta + CROUCH_MARGIN_M
	return _low_ground.is_near(agent, feet, reach_m, step_height + reach_m)


# A search in every frame would be slow, and Godot's answer may flip between two routes of nearly
# the same cost as the body moves. So a route is kept while the goal's drift matters little.
func _should_search(delta: float) -> bool:
	var is_due := _since_search_s >= SECONDS_BETWEEN_PLANS
	if _has_search_failed and not is_due:
		return false
	if not _route:
		return true
	var drift_m := _goal.distance_to(_route.goal)
	var remaining_m := _route.remaining_m(_motor.feet())
	if drift_m > 0.0 and remaining_m <= run_speed * delta:
		return true
	# A link may have no way back, so the route must be up to date before one is taken.
	if drift_m > SAME_GOAL_M and _route.next_link() and _motor.stands_at(_route.next_point()):
		return true
	var is_outdated := _is_goal_renewed and _route.is_outdated()
	return is_due and (is_outdated or drift_m > DRIFT_SHARE * remaining_m)


# If a chased goal has gone out of reach, the body keeps to the route to where the goal last was.
func _search() -> void:
	var route := Route.new(agent, _goal)
	_since_search_s = 0.0
	_has_search_failed = not route.find(_motor.feet(), GOAL_SLACK_M)
	if not _has_search_failed:
		_route = route
		_is_goal_renewed = false
		_waited_s = 0.0
	elif _route and _route.is_outdated():
		_route = null


func _wait(delta: float) -> void:
	_motor.coast(delta)
	_motor.expect_headway()
	if _motor.has_settled(Traversal.LONGEST_FALL_S):
		_waited_s += delta
	if _has_search_failed and _waited_s > planning_patience:
		_give_up("there is no route to the goal")


func _walk(delta: float) -> void:
	var aim := _route.stride_from(_motor.feet(), _motor.run_speed * delta)
	var point := _route.next_point()
	if _route.next_link() and _motor.stands_at(point):
		_begin_link()
		return
	_motor.walk_toward(aim, delta)
	# Arrival is tested after the move, since a chased goal is elsewhere by the next frame.
	if _route.is_at_stop() and not _route.next_link() and _motor.stands_at(point):
		_end_route()
	elif _motor.feet().y < _route.lowest_y() - Motor.FALLEN_M:
		_miss("it fell")
	elif _motor.has_stalled(point, delta):
		_miss(_why_stuck(delta))


func _why_stuck(delta: float) -> String:
	if is_crouching() or not _is_near_low_ground(delta):
		return "it got stuck"
	return "it got stuck: crouching needs crouch_height, and a capsule, cylinder or box shape"


func _end_route() -> void:
	if _route.goal != _goal:
		_route = null
		return
	body.velocity = Vector3.ZERO
	stop()
	arrived.emit()


func _begin_link() -> void:
	_traversal = Traversal.new(_route.next_link(), _motor, _route.is_backward())
	_route.advance()
	_traversal.leg_started.connect(leg_started.emit)
	link_started.emit(_traversal.kind, _traversal.traverse_type)


func _traverse(delta: float) -> void:
	var traversal := _traversal
	if traversal.lift:
		traversal.lift.watch(_lift_offsets.get(traversal.lift.name, Vector3.INF), delta)
	var outcome := traversal.advance(delta)
	if outcome == Traversal.Outcome.UNDERWAY or _traversal != traversal:
		return
	_traversal = null
	_motor.expect_headway()
	var has_landed := outcome == Traversal.Outcome.LANDED
	link_finished.emit(traversal.kind, traversal.traverse_type, has_landed)
	if is_underway() and not has_landed:
		_miss("it missed a landing")


# Misses on the way to a place that a chased goal has since left are not held against the trip.
func _miss(reason: String) -> void:
	_forget_route()
	_motor.expect_headway()
	_misses = 1 if _goal.distance_to(_goal_at_miss) > SAME_GOAL_M else _misses + 1
	_goal_at_miss = _goal
	if _misses >= MOST_MISSES:
		_give_up(reason)


func _forget_route() -> void:
	_route = null
	_waited_s = 0.0
	_has_search_failed = false


func _give_up(reason: String) -> void:
	stop()
	gave_up.emit(reason)

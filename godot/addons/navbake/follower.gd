class_name NavbakeFollower
extends Node
## Takes a CharacterBody3D to a goal over a scene that navbake exported, links and all.
##
## Add it beside a NavigationAgent3D, as a child of the body, and call [method go_to]. While it is
## under way it moves the body itself, with gravity. Otherwise it leaves the body alone.

## The body has begun a link, such as a "jump". The traverse type is empty if the link has none.
signal link_started(kind: String, traverse_type: String)
## It has begun a leg of that link: "run", "air", "climb", "dash" or "teleport".
signal leg_started(mode: String)
## It stands at the link's end, or else it has missed and will look for another way.
signal link_finished(kind: String, traverse_type: String, has_landed: bool)
signal arrived
signal gave_up(reason: String)

const Motor := preload("motor.gd")
const Traversal := preload("traversal.gd")

## It gives up at this many falls, missed links and times stuck.
const MOST_MISSES := 5
const SECONDS_BETWEEN_PLANS := 0.25
## A path leads to the goal if it ends this near to the closest point of the mesh.
const GOAL_SLACK_M := 0.1

## The parent, if not set.
@export var body: CharacterBody3D
## The body's first, if not set. Its navigation layers say which links may be taken.
@export var agent: NavigationAgent3D
## How far the body's origin is above its feet, in metres.
@export var origin_height := 0.0
## How long it goes on asking for a route, in seconds. A large map takes some to load.
@export var planning_patience := 5.0

@export_group("As baked")
@export var run_speed := 5.0
@export var gravity := 9.81
@export var step_height := 0.4

var _motor: Motor
var _traversal: Traversal
var _goal: Vector3
var _points: PackedVector3Array
## For each point, the link that it is an end of, or null.
var _links: Array[NavigationLink3D]
var _next := 0
var _misses := 0
var _planning_s := 0.0
var _next_plan_s := 0.0


func _ready() -> void:
	if not body:
		body = get_parent() as CharacterBody3D
	assert(body, "a NavbakeFollower needs a CharacterBody3D")
	for child: Node in body.get_children():
		if not agent:
			agent = child as NavigationAgent3D
	assert(agent, "a NavbakeFollower needs a NavigationAgent3D")
	set_physics_process(is_underway())


## Sets out for a point, in global coordinates. A link that is under way is finished first.
func go_to(goal: Vector3) -> void:
	_goal = goal
	_misses = 0
	_forget_path()
	if not is_underway():
		_motor = Motor.new()
	set_physics_process(true)


## Lets go of the body at once, even in the air.
func stop() -> void:
	_motor = null
	_traversal = null
	set_physics_process(false)


func is_underway() -> bool:
	return _motor != null


func _physics_process(delta: float) -> void:
	_motor.begin_frame(body, origin_height, run_speed, gravity, step_height)
	if _traversal:
		_traverse(delta)
	elif _points.is_empty():
		_plan(delta)
	else:
		_walk(delta)


func _plan(delta: float) -> void:
	_motor.coast(delta)
	if not _motor.is_supported() and _motor.airborne_s < Traversal.LONGEST_FALL_S:
		return
	_planning_s += delta
	if _planning_s < _next_plan_s:
		return
	_next_plan_s += SECONDS_BETWEEN_PLANS
	if not _find_path() and _planning_s > planning_patience:
		_give_up("there is no route to the goal")


func _find_path() -> bool:
	var map := agent.get_navigation_map()
	if NavigationServer3D.map_get_iteration_id(map) == 0:
		return false
	agent.target_position = _goal
	# This is what makes the agent search.
	agent.get_next_path_position()
	var result := agent.get_current_navigation_result()
	var closest := NavigationServer3D.map_get_closest_point(map, _goal)
	if result.path.is_empty() or result.path[-1].distance_to(closest) > GOAL_SLACK_M:
		return false
	_points = result.path.duplicate()
	_links.clear()
	for owner_id: int in result.path_owner_ids:
		_links.append(instance_from_id(owner_id) as NavigationLink3D)
	_links.resize(_points.size())
	_next = 0
	_motor.expect_headway()
	return true


func _walk(delta: float) -> void:
	while not _is_at_stop() and _motor.distance_to(_points[_next]) <= run_speed * delta:
		_next += 1
		_motor.expect_headway()
	var link := _links[_next]
	var point := link.get_global_start_position() if link else _points[_next]
	if _is_at_stop() and _motor.stands_at(point):
		_reach_stop(link)
		return
	_motor.walk_toward(point, delta)
	if _motor.feet().y < minf(point.y, _points[maxi(_next - 1, 0)].y) - Motor.FALLEN_M:
		_miss("it fell")
	elif _motor.has_stalled(point, delta):
		_miss("it got stuck")


func _is_at_stop() -> bool:
	return _links[_next] != null or _next == _points.size() - 1


func _reach_stop(link: NavigationLink3D) -> void:
	if not link:
		body.velocity = Vector3.ZERO
		stop()
		arrived.emit()
		return
	while _links[_next] == link and _next < _points.size() - 1:
		_next += 1
	_links[-1] = null if _links[-1] == link else _links[-1]
	_traversal = Traversal.new(link, _motor)
	_traversal.leg_started.connect(leg_started.emit)
	link_started.emit(_traversal.kind, _traversal.traverse_type)


func _traverse(delta: float) -> void:
	var traversal := _traversal
	var outcome := traversal.advance(delta)
	if outcome == Traversal.Outcome.UNDERWAY or _traversal != traversal:
		return
	_traversal = null
	_motor.expect_headway()
	var has_landed := outcome == Traversal.Outcome.LANDED
	link_finished.emit(traversal.kind, traversal.traverse_type, has_landed)
	if is_underway() and not has_landed:
		_miss("it missed a landing")


func _miss(reason: String) -> void:
	_forget_path()
	_misses += 1
	if _misses >= MOST_MISSES:
		_give_up(reason)


func _forget_path() -> void:
	_points.clear()
	_planning_s = 0.0
	_next_plan_s = 0.0


func _give_up(reason: String) -> void:
	stop()
	gave_up.emit(reason)

extends RefCounted
## A path that the agent found, in global coordinates, and how far along it the body is.

## The goal as it was when the route was found.
var goal: Vector3

var _agent: NavigationAgent3D
var _map_state: Array
var _points: PackedVector3Array
## For each point, the link that begins there, or null.
var _links: Array[NavigationLink3D]
## For each point, the metres from there to the end.
var _to_end_m: PackedFloat32Array
var _next := 0


func _init(agent: NavigationAgent3D, target: Vector3) -> void:
	_agent = agent
	goal = target


## Searches, and says whether the path ends within `slack_m` of the mesh's point nearest the goal.
func find(feet: Vector3, slack_m: float) -> bool:
	var map := _agent.get_navigation_map()
	if NavigationServer3D.map_get_iteration_id(map) == 0:
		return false
	_map_state = _state_of_map()
	_read(_search(feet))
	var closest := NavigationServer3D.map_get_closest_point(map, goal)
	return not _points.is_empty() and _points[-1].distance_to(closest) <= slack_m


# An agent always searches from its parent's origin, which may be nearer to the top of a crate than
# to the floor. So the parent is put at the feet for the search. A query of our own would leave the
# agent without the path that games read from it and that Godot draws for debugging.
func _search(feet: Vector3) -> NavigationPathQueryResult3D:
	var parent := _agent.get_parent() as Node3D
	var place := parent.position
	parent.global_position = feet
	_agent.target_position = goal
	# This is what makes the agent search.
	_agent.get_next_path_position()
	parent.position = place
	return _agent.get_current_navigation_result()


# Godot may give a link several points. Only the first is kept, and the goal if that is one of them.
func _read(result: NavigationPathQueryResult3D) -> void:
	var path := result.path
	var owner_ids := result.path_owner_ids
	owner_ids.resize(path.size())
	var before: NavigationLink3D
	for index: int in path.size():
		var link := instance_from_id(owner_ids[index]) as NavigationLink3D
		var is_repeat := link != null and link == before
		if not is_repeat or index == path.size() - 1:
			_points.append(path[index])
			_links.append(null if is_repeat else link)
		before = link
	_to_end_m.resize(_points.size())
	for index: int in range(_points.size() - 2, -1, -1):
		_to_end_m[index] = _to_end_m[index + 1] + _points[index].distance_to(_points[index + 1])


## Whether the map or the agent's layers have changed since the search.
func is_outdated() -> bool:
	return _map_state != _state_of_map()


## The link that begins at the next point, or null.
func next_link() -> NavigationLink3D:
	return _links[_next] if is_instance_valid(_links[_next]) else null


## Whether the next link is entered at its end, which only a two-way link allows.
func is_backward() -> bool:
	var link := next_link()
	var to_start_m := _points[_next].distance_to(link.get_global_start_position())
	var to_end_m := _points[_next].distance_to(link.get_global_end_position())
	return link.bidirectional and to_end_m < to_start_m


func next_point() -> Vector3:
	var link := next_link()
	if not link:
		return _points[_next]
	return link.get_global_end_position() if is_backward() else link.get_global_start_position()


## Whether the body must stand exactly at the next point, because a link or the goal is there.
func is_at_stop() -> bool:
	return next_link() != null or _next == _points.size() - 1


## The height of the lower end of the present stretch.
func lowest_y() -> float:
	return minf(next_point().y, _points[maxi(_next - 1, 0)].y)


func remaining_m(feet: Vector3) -> float:
	return _flat(_points[_next] - feet).length() + _to_end_m[_next]


## Passes the points that are within a stride, and returns where on the route the stride ends.
## Aiming at the next point would cut each corner by a stride, which is long at a low tick rate.
func stride_from(feet: Vector3, stride_m: float) -> Vector3:
	var from := feet
	var left_m := stride_m
	while not is_at_stop() and _flat(_points[_next] - from).length() <= left_m:
		left_m -= _flat(_points[_next] - from).length()
		from = _points[_next]
		advance()
	return from + _flat(next_point() - from).limit_length(left_m)


## Goes on to the point after the next.
func advance() -> void:
	_links[_next] = null
	_next = mini(_next + 1, _points.size() - 1)


static func _flat(offset: Vector3) -> Vector3:
	return offset.slide(Vector3.UP)


func _state_of_map() -> Array:
	var map := _agent.get_navigation_map()
	return [map, NavigationServer3D.map_get_iteration_id(map), _agent.navigation_layers]

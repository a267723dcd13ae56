extends RefCounted
## Finds the ground that was baked as too low to stand on, or as under deep water. The export
## gives it regions of its own.

## The export adds these to the area name of such a region.
const LOW := ", crouched"
const DEEP := ", swimming"
## The regions within this distance are kept at hand, so that a frame need not try the whole map.
const NEARBY_M := 8.0

var _mark: String
var _nearby: Array[RID] = []
var _gathered_at := Vector3.INF
var _map_state := []


func _init(mark: String) -> void:
	_mark = mark


## Whether any is within `reach_m` of the feet as seen from above, and `rise_m` above or below them.
func is_near(agent: NavigationAgent3D, feet: Vector3, reach_m: float, rise_m: float) -> bool:
	var map := agent.get_navigation_map()
	var iteration := NavigationServer3D.map_get_iteration_id(map)
	if iteration == 0:
		return false
	var state := [map, iteration]
	if state != _map_state or feet.distance_to(_gathered_at) > NEARBY_M / 2:
		_map_state = state
		_gather(map, feet)
	for region: RID in _nearby:
		var offset := NavigationServer3D.region_get_closest_point(region, feet) - feet
		if offset.slide(Vector3.UP).length() <= reach_m and absf(offset.y) <= rise_m:
			return true
	return false


func _gather(map: RID, feet: Vector3) -> void:
	_gathered_at = feet
	_nearby.clear()
	for region: RID in NavigationServer3D.map_get_regions(map):
		var node := instance_from_id(NavigationServer3D.region_get_owner_id(region))
		if not node or not _is_marked(node.get_meta("area", "")):
			continue
		if NavigationServer3D.region_get_bounds(region).grow(NEARBY_M).has_point(feet):
			_nearby.append(region)


func _is_marked(area: String) -> bool:
	return area.ends_with(_mark) or area.ends_with(_mark + DEEP)

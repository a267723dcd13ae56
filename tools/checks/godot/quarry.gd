extends RefCounted
## A goal that goes to and fro along the start of a route, links and all.
##
## In the end it rests where it began. Otherwise it could dodge for ever, by passing its chaser
## whenever that is on a link.

const LONGEST_WAY_M := 25.0
const RESTS_AFTER_S := 100.0

var _way := Curve3D.new()
var _speed: float


func _init(map: RID, from: Vector3, toward: Vector3, speed: float) -> void:
	_speed = speed
	var query := NavigationPathQueryParameters3D.new()
	query.map = map
	query.start_position = from
	query.target_position = toward
	query.path_search_max_polygons = 0
	query.path_return_max_length = LONGEST_WAY_M
	var result := NavigationPathQueryResult3D.new()
	NavigationServer3D.query_path(query, result)
	var before := Vector3.INF
	for point: Vector3 in result.path:
		if not point.is_equal_approx(before):
			_way.add_point(point)
		before = point


func position_at(seconds: float) -> Vector3:
	if seconds > RESTS_AFTER_S:
		return _way.get_point_position(0)
	return _way.sample_baked(pingpong(_speed * seconds, _way.get_baked_length()))

extends Node3D
## Loads the job's scene, and prints Godot's path for each of its pairs as a line of JSON.

const SETTLING_FRAMES := 10


func _ready() -> void:
	var job: Dictionary = str_to_var(FileAccess.get_file_as_string("res://job.txt"))
	add_child((load(job["scene"]) as PackedScene).instantiate())
	for frame: int in SETTLING_FRAMES:
		await get_tree().physics_frame
	for pair: Array in job["pairs"]:
		print(JSON.stringify(_route(pair[0], pair[1], job["layers"])))
	get_tree().quit()


func _route(from: Vector3, to: Vector3, layers: int) -> Dictionary:
	var query := NavigationPathQueryParameters3D.new()
	query.map = get_world_3d().navigation_map
	query.start_position = from
	query.target_position = to
	query.navigation_layers = layers
	query.path_search_max_polygons = 0
	var result := NavigationPathQueryResult3D.new()
	NavigationServer3D.query_path(query, result)
	var is_found := not result.path.is_empty() and result.path[-1].distance_to(to) < 0.3
	return {"found": is_found, "length": result.path_length}

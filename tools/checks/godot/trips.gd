extends Node3D
## Sends one of the demo's characters between each of the job's pairs, all at once, and prints how
## each fared as a line of JSON, in the order of the pairs.

const Level := preload("res://demo/level.gd")
const Doors := preload("res://addons/navbake/doors.gd")
const Hoist := preload("hoist.gd")
const Trip := preload("trip.gd")
const SETTLING_FRAMES := 10

var _trips: Array[Trip] = []
var _underway := 0


func _ready() -> void:
	var job: Dictionary = str_to_var(FileAccess.get_file_as_string("res://job.txt"))
	var scene := (load(job["scene"]) as PackedScene).instantiate()
	add_child(scene)
	if job.has("level"):
		var level := Level.new()
		level.file = job["level"]
		add_child(level)
	for door: String in job.get("closed", []):
		Doors.set_closed(scene, door, true)
	var hoist: Hoist = Hoist.new(job["hoist"]) if job.has("hoist") else null
	if hoist:
		add_child(hoist)
	for pad: Node in scene.find_children("Pad*"):
		pad.connect("threw", func(body: Node) -> void: (body.get_parent() as Trip).throws += 1)
	# A quarry needs the map for its own way. Other trips must cope with a map that is still loading.
	for frame: int in SETTLING_FRAMES if job.has("quarry_speed") else 0:
		await get_tree().physics_frame
	for pair: Array in job["pairs"]:
		var trip := Trip.new(pair[0], pair[1], job)
		trip.hoist = hoist
		trip.ended.connect(_on_trip_ended)
		_trips.append(trip)
		_underway += 1
		add_child(trip)


func _on_trip_ended() -> void:
	_underway -= 1
	if _underway == 0:
		for trip: Trip in _trips:
			print(JSON.stringify(trip.report))
		get_tree().quit()

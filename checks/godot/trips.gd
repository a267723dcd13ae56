extends Node3D
## Sends one of the demo's characters between each of the job's pairs, all at once, and prints how
## each fared as a line of JSON.

const Character := preload("res://demo/character.tscn")
const Level := preload("res://demo/level.gd")
const LONGEST_S := 400.0

var _underway: Dictionary[Node, Dictionary] = {}
var _clock_s := 0.0


func _ready() -> void:
	var job: Dictionary = str_to_var(FileAccess.get_file_as_string("res://job.txt"))
	var scene := (load(job["scene"]) as PackedScene).instantiate()
	add_child(scene)
	if job.has("level"):
		var level := Level.new()
		level.file = job["level"]
		add_child(level)
	for pad: Node in scene.find_children("Pad*"):
		pad.connect("threw", func(body: Node) -> void: _underway[body]["throws"] += 1)
	for pair: Array in job["pairs"]:
		_send(pair[0], pair[1])


func _physics_process(delta: float) -> void:
	_clock_s += delta
	if _clock_s > LONGEST_S:
		for body: CharacterBody3D in _underway.keys():
			_end("it took too long", body)


func _send(from: Vector3, to: Vector3) -> void:
	var body: CharacterBody3D = Character.instantiate()
	body.position = from + Vector3.UP * 0.3
	add_child(body)
	var trip := {"goal": to, "links": [], "missed": [], "legs": [], "throws": 0}
	var follower: NavbakeFollower = body.get_node("NavbakeFollower")
	follower.leg_started.connect(func(mode: String) -> void: trip["legs"].append(mode))
	follower.link_finished.connect(
		func(kind: String, type: String, has_landed: bool) -> void:
			trip["links" if has_landed else "missed"].append(type if type else kind)
	)
	follower.arrived.connect(_end.bind("", body))
	follower.gave_up.connect(_end.bind(body))
	follower.go_to(to)
	_underway[body] = trip


func _end(failure: String, body: CharacterBody3D) -> void:
	var trip := _underway[body]
	var off_m := body.position.distance_to(trip["goal"])
	print(JSON.stringify(trip.merged({"failure": failure, "off_m": off_m, "at": body.position})))
	_underway.erase(body)
	body.queue_free()
	if _underway.is_empty():
		get_tree().quit()

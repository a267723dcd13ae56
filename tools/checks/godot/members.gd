extends Node3D
## Prints a line for each public member of the add-on, as the engine sees it.
##
## Each argument of a function has a line of its own, so that a new optional one changes no line.

const FOLDER := "res://addons/navbake"


func _ready() -> void:
	for file: String in DirAccess.get_files_at(FOLDER):
		if file.ends_with(".gd"):
			var script := load(FOLDER.path_join(file)) as GDScript
			for member: String in _members(script):
				print(file, ": ", member)
	get_tree().quit()


func _members(script: GDScript) -> Array[String]:
	var lines: Array[String] = ["extends " + script.get_instance_base_type()]
	if script.get_global_name():
		lines.append("class_name " + script.get_global_name())
	var constants := script.get_script_constant_map()
	for constant: String in constants:
		var value: Variant = constants[constant]
		var text: String = value.resource_path.get_file() if value is Script else str(value)
		lines.append("const %s = %s" % [constant, text])
	for entry: Dictionary in script.get_script_signal_list():
		lines.append("signal %s(%s)" % [entry["name"], ", ".join(entry["args"].map(_typed))])
	lines.append_array(_variables(script))
	for method: Dictionary in script.get_script_method_list():
		if method["name"] == "_init" or _is_public(method):
			lines.append_array(_function(method))
	return lines


# Only a node can be made without arguments, so only its variables are listed with their defaults.
func _variables(script: GDScript) -> Array[String]:
	var lines: Array[String] = []
	var node: Node = script.new() if script.get_instance_base_type() == &"Node" else null
	for entry: Dictionary in script.get_script_property_list():
		if entry["usage"] & PROPERTY_USAGE_SCRIPT_VARIABLE and _is_public(entry):
			var keyword := "@export var " if entry["usage"] & PROPERTY_USAGE_EDITOR else "var "
			lines.append(
				keyword + _typed(entry) + (" = %s" % node.get(entry["name"]) if node else "")
			)
	if node:
		node.free()
	return lines


func _function(method: Dictionary) -> Array[String]:
	var title: String = "static func " if method["flags"] & METHOD_FLAG_STATIC else "func "
	title += method["name"]
	var arguments: Array = method["args"]
	var required: int = arguments.size() - method["default_args"].size()
	var lines: Array[String] = ["%s -> %s, needs %d" % [title, _type(method["return"]), required]]
	for index: int in arguments.size():
		lines.append("%s, argument %d is %s" % [title, index + 1, _typed(arguments[index])])
	return lines


func _is_public(entry: Dictionary) -> bool:
	return not entry["name"].begins_with("_") and not entry["name"].begins_with("@")


func _typed(entry: Dictionary) -> String:
	return "%s: %s" % [entry["name"], _type(entry)]


func _type(entry: Dictionary) -> String:
	return entry["class_name"].get_file() if entry["class_name"] else type_string(entry["type"])

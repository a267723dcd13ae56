extends StaticBody3D
## Builds a level from an OBJ file as it runs, so that the demo needs nothing imported.

@export_file("*.obj") var file: String


func _ready() -> void:
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	surface.set_smooth_group(-1)
	var faces := _read_faces()
	for corner: Vector3 in faces:
		surface.add_vertex(corner)
	surface.generate_normals()
	var picture := MeshInstance3D.new()
	picture.mesh = surface.commit()
	add_child(picture)

	var shape := ConcavePolygonShape3D.new()
	shape.set_faces(faces)
	var holder := CollisionShape3D.new()
	holder.shape = shape
	add_child(holder)


# Godot's faces run clockwise.
func _read_faces() -> PackedVector3Array:
	var vertices := PackedVector3Array()
	var faces := PackedVector3Array()
	for line: String in FileAccess.get_file_as_string(file).split("\n"):
		var words := line.substr(2).split(" ")
		if line.begins_with("v "):
			vertices.append(Vector3(float(words[0]), float(words[1]), float(words[2])))
		elif line.begins_with("f "):
			for k: int in range(2, words.size()):
				for corner: int in [0, k, k - 1]:
					faces.append(vertices[int(words[corner]) - 1])
	return faces

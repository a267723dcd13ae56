class_name NavbakeDoors
extends RefCounted
## Opens and closes the doors of a scene that navbake exported.

## The names of the doors that keep a region or a link switched off.
const CLOSED := "closed_doors"


## Switches off the ground and the links that a door closes, or switches them on again.
## `navigation` is the exported scene's root. Returns whether the door closes anything there.
static func set_closed(navigation: Node, door: String, is_closed: bool) -> bool:
	var is_known := false
	for node: Node in navigation.get_children():
		if door in node.get_meta("doors", []):
			var closed: Array = node.get_meta(CLOSED, [])
			closed.erase(door)
			if is_closed:
				closed.append(door)
			node.set_meta(CLOSED, closed)
			node.set("enabled", closed.is_empty())
			is_known = true
	return is_known

extends RefCounted
## Performs one link, leg by leg, from a body that stands where the link is entered.

signal leg_started(mode: String)

enum Outcome { UNDERWAY, LANDED, MISSED }

const Leg := preload("leg.gd")
const Lift := preload("lift.gd")
const Motor := preload("motor.gd")

## A body that is in the air for this much longer than planned is never coming down.
const LONGEST_FALL_S := 10.0
## A run onto a pad or into a teleporter goes this far in, and waits so long for the game to act.
const INTO_TRIGGER_M := 0.03
const TRIGGER_PATIENCE_S := 0.1
## A flight may come down this far from its landing.
const LANDING_REACH_M := 1.2
## What is left of a frame is not flown if it is shorter than this.
const NO_TIME_S := 0.0005

var kind: String
var traverse_type: String
## Whether the body must be crouched all through the link.
var is_low: bool
## The lift that it rides, or null.
var lift: Lift

var _motor: Motor
var _legs: Array[Leg]
var _index := -1
## Seconds into the present leg; in a run, those spent at its end.
var _clock_s := 0.0


func _init(link: NavigationLink3D, motor: Motor, is_backward := false) -> void:
	kind = link.get_meta("kind", "")
	traverse_type = link.get_meta("traverse_type", "")
	is_low = link.get_meta("crouch", false)
	if link.has_meta("lift"):
		lift = Lift.new(link.get_meta("lift"))
	_legs = Leg.of_link(link, is_backward)
	_motor = motor


func advance(delta: float) -> Outcome:
	if _index < 0 and lift and not lift.may_board(_boarding_s()):
		_motor.coast(delta)
		return Outcome.MISSED if lift.is_overdue() else Outcome.UNDERWAY
	if _index < 0:
		_begin(0, true)
	if _motor.was_thrown:
		_accept_throw()
	var leg := _legs[_index]
	if leg.is_carried:
		return _carry(leg, delta)
	match leg.mode:
		"swim":
			return _swim(leg, delta)
		"ride":
			return _ride(delta)
	return _run(leg, delta) if leg.mode == "run" else _fly(delta)


func _boarding_s() -> float:
	var seconds := 0.0
	for leg: Leg in _legs.slice(0, _first_ride()):
		seconds += leg.duration
	return seconds


func _first_ride() -> int:
	return _legs.map(func(leg: Leg) -> String: return leg.mode).find("ride")


func _begin(index: int, acts: bool) -> void:
	var leg := _legs[index]
	_index = index
	_clock_s = 0.0
	_motor.expect_headway()
	leg_started.emit(leg.mode)
	if leg.mode == "teleport":
		if acts:
			_motor.put(leg.end)
		_begin(index + 1, acts)
	elif acts and leg.has_impulse:
		# Aimed from where the body is, which may be a little off its line.
		var astray := (leg.start - _motor.feet()).slide(Vector3.UP)
		_motor.launch(leg.velocity + astray / maxf(leg.duration, TRIGGER_PATIENCE_S))


# The game's own pad or teleporter has acted, unless it only repeats what was just done for it.
func _accept_throw() -> void:
	if _legs[_index].is_triggered and _clock_s <= TRIGGER_PATIENCE_S:
		return
	for index: int in range(_index + 1, _legs.size()):
		if _legs[index].is_triggered:
			_begin(index, false)
			return


func _go_on() -> Outcome:
	if _index + 1 == _legs.size():
		return Outcome.LANDED
	_begin(_index + 1, true)
	return Outcome.UNDERWAY


func _run(leg: Leg, delta: float) -> Outcome:
	var is_onto_trigger := _index + 1 < _legs.size() and _legs[_index + 1].is_triggered
	var mark := leg.end + leg.velocity.normalized() * (INTO_TRIGGER_M if is_onto_trigger else 0.0)
	if _motor.stands_at(mark):
		_clock_s += delta
		if not is_onto_trigger or _clock_s > TRIGGER_PATIENCE_S:
			return _go_on()
	_motor.walk_toward(mark, delta)
	var has_fallen := _motor.feet().y < minf(leg.start.y, mark.y) - Motor.FALLEN_M
	return Outcome.MISSED if has_fallen or _motor.has_stalled(mark, delta) else Outcome.UNDERWAY


func _carry(leg: Leg, delta: float) -> Outcome:
	_clock_s += delta
	_motor.put(leg.start.lerp(leg.end, minf(_clock_s / leg.duration, 1.0)))
	_motor.launch(Vector3.ZERO)
	return Outcome.UNDERWAY if _clock_s < leg.duration else _go_on()


func _swim(leg: Leg, delta: float) -> Outcome:
	_clock_s += delta
	var way := leg.end - _motor.feet()
	var is_late := _clock_s > leg.duration + Motor.BLOCKED_S
	# A slope may keep the feet from the very place.
	if way.length() <= Motor.ON_THE_MARK_M or (is_late and way.length() <= LANDING_REACH_M / 2):
		_motor.launch(Vector3.ZERO)
		return _go_on()
	_motor.launch((way / delta).limit_length(leg.velocity.length()))
	_motor.fly(Vector3.ZERO, delta)
	return Outcome.MISSED if _clock_s > leg.duration + Motor.STUCK_S else Outcome.UNDERWAY


# Godot carries a body along with the platform that it stands on.
func _ride(delta: float) -> Outcome:
	_motor.coast(delta)
	if lift.has_arrived():
		while _legs[_index + 1].mode == "ride":
			_index += 1
		return _go_on()
	var deck_y := _legs[_first_ride()].start.y + lift.risen_m()
	var has_failed := lift.is_overdue() or _motor.feet().y < deck_y - Motor.FALLEN_M
	return Outcome.MISSED if has_failed else Outcome.UNDERWAY


# A frame is cut where a leg ends, so that a second jump comes at its very instant.
func _fly(delta: float) -> Outcome:
	var leg := _legs[_index]
	var lands := _legs[_index + 1].mode == "run"
	var seconds := delta if lands else minf(delta, leg.duration - _clock_s)
	if seconds > NO_TIME_S:
		_motor.fly(leg.acceleration, seconds)
	_clock_s += seconds
	if lands:
		return _land(leg)
	if _clock_s > leg.duration - NO_TIME_S:
		_go_on()
		if delta - seconds > NO_TIME_S and _legs[_index].is_flight():
			return _fly(delta - seconds)
	return Outcome.UNDERWAY


func _land(leg: Leg) -> Outcome:
	var feet := _motor.feet()
	# A body that walks off a ledge is on the floor for a while yet.
	var has_left := (
		_clock_s >= leg.duration or feet.distance_to(leg.end) < feet.distance_to(leg.start)
	)
	if has_left and _motor.is_supported():
		if (
			_motor.distance_to(leg.end) < LANDING_REACH_M
			and absf(feet.y - leg.end.y) < Motor.FALLEN_M / 2
		):
			return _go_on()
		if _clock_s > leg.duration + Motor.STUCK_S:
			return Outcome.MISSED
	return Outcome.MISSED if _clock_s > leg.duration + LONGEST_FALL_S else Outcome.UNDERWAY

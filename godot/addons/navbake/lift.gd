extends RefCounted
## What a traversal knows of the lift that it is to ride.

## A lift stands at a stop if it is this near to it.
const AT_STOP_M := 0.02
## A game that has not said where the lift is after this long never will.
const SILENCE_S := 1.0
## The body needs about this long to set out.
const REACTION_S := 0.25
## The lift is given up after so many of its rounds.
const MOST_ROUNDS := 4.0

var name: String

var _stops: Array
var _wait_s: float
var _period_s: float
var _offset := Vector3.INF
var _clock_s := 0.0
## For how long it has been seen at the first stop, and whether it was seen to arrive.
var _seen_s := 0.0
var _has_been_away := false


func _init(entry: Dictionary) -> void:
	name = entry["name"]
	_stops = entry["stops"]
	_wait_s = entry["wait"]
	_period_s = entry["period"]


## The offset is infinite if the game has not said where the lift is.
func watch(offset: Vector3, delta: float) -> void:
	_offset = offset
	_clock_s += delta
	var is_away := offset.is_finite() and not _is_at(0)
	_has_been_away = _has_been_away or is_away
	_seen_s = 0.0 if is_away else _seen_s + delta


## Whether it will stand long enough. One that was there already may leave at any moment, unless it
## has outstayed its wait, and so waits for a rider.
func may_board(boarding_s: float) -> bool:
	var has_time := _seen_s <= maxf(_wait_s - boarding_s - REACTION_S, REACTION_S)
	return _is_at(0) and ((_has_been_away and has_time) or _seen_s > _wait_s + REACTION_S)


func has_arrived() -> bool:
	return _is_at(1)


func is_overdue() -> bool:
	return _clock_s > (MOST_ROUNDS * _period_s if _offset.is_finite() else SILENCE_S)


## How far it has risen from the first stop, in metres.
func risen_m() -> float:
	return _offset.y - (_stops[0] as Vector3).y if _offset.is_finite() else 0.0


func _is_at(stop: int) -> bool:
	return _offset.distance_to(_stops[stop]) <= AT_STOP_M

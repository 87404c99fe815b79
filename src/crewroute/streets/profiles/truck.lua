-- OSRM's car, made a delivery truck of TRUCK_WEIGHT tonnes and TRUCK_HEIGHT metres.

api_version = 4

local car = require("car")
local doors = require("doors")
local Access = require("lib/access")
local Measure = require("lib/measure")
local Sequence = require("lib/sequence")
local Set = require("lib/set")

local function size(name)
  return assert(tonumber(os.getenv(name) or ""), "set " .. name .. " to a number")
end

local KILOGRAMS, METRES = 1000 * size("TRUCK_WEIGHT"), size("TRUCK_HEIGHT")
local IS_HEAVY = KILOGRAMS > 3500
--- What the map may call this vehicle, the most specific first.
local CLASSES = Sequence { "goods", "motorcar", "motor_vehicle", "vehicle" }
if IS_HEAVY then
  table.insert(CLASSES, 1, "hgv")
end

local WEIGHT_KEYS = { "maxweight", "maxweightrating" }
for _, class in ipairs(IS_HEAVY and { "hgv", "goods" } or { "goods" }) do
  table.insert(WEIGHT_KEYS, "maxweight:" .. class)
  table.insert(WEIGHT_KEYS, "maxweightrating:" .. class)
end
local HEIGHT_KEYS = { "maxheight", "maxheight:physical" }
local DIRECTIONS = { "forward", "backward" }
local FOR_DELIVERIES = Set { "delivery", "destination" }
local FOR_ALL = Set { "delivery", "destination", "yes", "permissive" }
--- Ways that only a sign opens, with the values of a bare `access` that speak of vehicles there.
local OPENED_BY = {
  road = FOR_ALL,
  track = FOR_ALL,
  pedestrian = FOR_DELIVERIES,
  footway = Set { "delivery" },
  path = Set { "delivery" },
  cycleway = Set { "delivery" },
}

local classify_access = Access.classify_access

--- Of `residents;delivery`, the car would take the first, which opens no pedestrian street.
function Access.classify_access(value, profile)
  return classify_access(value, profile) + (FOR_DELIVERIES[value] and 0.5 or 0)
end

local function setup()
  local profile = car.setup()
  profile.restrictions = CLASSES
  profile.access_tags_hierarchy = Sequence { table.unpack(CLASSES) }
  table.insert(profile.access_tags_hierarchy, "access")
  -- The car reads only the first limit that it finds, so `apply_limits` stands in.
  profile.vehicle_weight, profile.vehicle_height = 0, 0
  if IS_HEAVY then
    profile.vehicle_width, profile.vehicle_length, profile.vehicle_max_speed = 2.3, 7, 90
  end
  -- They stay among the restricted tags, so that such a street is no short cut.
  for access in pairs(FOR_DELIVERIES) do
    profile.access_tag_blacklist[access] = nil
  end
  for highway in pairs(OPENED_BY) do
    profile.restricted_highway_whitelist[highway] = true
  end
  return profile
end

local function is_for_vehicles(profile, way)
  local highway = way:get_value_by_key("highway")
  if not OPENED_BY[highway] then
    return profile.speeds.highway[highway] or profile.route_speeds[way:get_value_by_key("route")]
  end
  local access = Access.resolve_access(Access.find_access_tag(way, CLASSES), profile)
  if access then
    return profile.access_tag_whitelist[access] or FOR_DELIVERIES[access]
  end
  return OPENED_BY[highway][Access.resolve_access(way:get_value_by_key("access"), profile)]
end

local function limit_of(way, key, direction)
  return way:get_value_by_key(key .. ":" .. direction) or way:get_value_by_key(key)
end

--- As in `maxweight:conditional=none @ delivery`, but not if it names hours as well.
local function excepts_deliveries(way, key)
  local exception = way:get_value_by_key(key .. ":conditional") or ""
  for clause in exception:gmatch("[^;]+") do
    if FOR_DELIVERIES[clause:match("^%s*none%s*@[%s(]*(%a+)[%s)]*$")] then
      return true
    end
  end
  return false
end

local function is_too_low(limit, element)
  return (Measure.get_max_height(limit, element) or METRES) < METRES
end

local function apply_limits(way, result, direction)
  for _, key in ipairs(HEIGHT_KEYS) do
    if is_too_low(limit_of(way, key, direction), way) then
      result[direction .. "_mode"] = mode.inaccessible
    end
  end
  for _, key in ipairs(WEIGHT_KEYS) do
    if (Measure.get_max_weight(limit_of(way, key, direction)) or KILOGRAMS) < KILOGRAMS then
      if excepts_deliveries(way, key) then
        result[direction .. "_restricted"] = true
      else
        result[direction .. "_mode"] = mode.inaccessible
      end
    end
  end
end

local function process_way(profile, way, result, relations)
  if not is_for_vehicles(profile, way) then
    return
  end
  car.process_way(profile, way, result, relations)
  if result.forward_mode == mode.inaccessible and result.backward_mode == mode.inaccessible then
    return
  end
  for _, direction in ipairs(DIRECTIONS) do
    apply_limits(way, result, direction)
  end
  doors.process_way(way, result)
end

local function process_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  for _, key in ipairs(HEIGHT_KEYS) do
    if is_too_low(node:get_value_by_key(key)) then
      obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
    end
  end
end

return {
  setup = setup,
  process_way = process_way,
  process_node = process_node,
  process_turn = car.process_turn,
}

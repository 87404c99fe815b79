-- Which ways have no doors. OSRM travels along them, but puts no place on them.

local Set = require("lib/set")

local FAST_ROADS = Set { "motorway", "motorway_link", "trunk_link" }
local FLAGS = { "tunnel", "bridge", "motorroad", "expressway" }
--- A whole street may have a layer only to be drawn beneath a bridge. These are in a basement.
local INDOOR_WAYS = Set { "service", "footway", "corridor", "steps" }

local function is_below_ground(way, highway)
  local function is_negative(key)
    return (way:get_value_by_key(key) or ""):match("^%-[%d.]+$") ~= nil
  end
  return way:get_value_by_key("location") == "underground"
    or is_negative("level")
    or (INDOOR_WAYS[highway] and is_negative("layer"))
end

local function has_no_doors(way)
  for _, key in ipairs(FLAGS) do
    if (way:get_value_by_key(key) or "no") ~= "no" then
      return true
    end
  end
  local highway = way:get_value_by_key("highway")
  return FAST_ROADS[highway] or is_below_ground(way, highway)
end

return {
  process_way = function(way, result)
    if result.is_startpoint and has_no_doors(way) then
      result.is_startpoint = false
    end
  end,
}

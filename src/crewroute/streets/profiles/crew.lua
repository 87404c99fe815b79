-- OSRM's walker, who starts and ends at street level.

api_version = 4

local foot = require("foot")
local doors = require("doors")
local process_footway = foot.process_way

function foot.process_way(profile, way, result, relations)
  process_footway(profile, way, result, relations)
  doors.process_way(way, result)
end

return foot

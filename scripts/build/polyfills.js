// What Deno has of the language and Node 20 lacks. Each is added only where it is missing.
import "core-js/stable/array/from-async.js";
import "core-js/stable/iterator/index.js";
import "core-js/stable/map/group-by.js";
import "core-js/stable/math/sum-precise.js";
import "core-js/stable/object/group-by.js";
import "core-js/modules/es.promise.try.js";
import "core-js/modules/es.promise.with-resolvers.js";
import "core-js/stable/regexp/escape.js";
import "core-js/stable/set/index.js";
import "core-js/modules/es.uint8-array.from-base64.js";
import "core-js/modules/es.uint8-array.to-base64.js";

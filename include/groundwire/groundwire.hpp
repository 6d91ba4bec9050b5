// The whole library but for petsc.hpp. docs/library.md is its manual.
#pragma once

#include "groundwire/compare.hpp"
#include "groundwire/error.hpp"
#include "groundwire/network.hpp"
#include "groundwire/options.hpp"
#include "groundwire/output.hpp"
#include "groundwire/result.hpp"
#include "groundwire/session.hpp"
#include "groundwire/solve.hpp"
#include "groundwire/system.hpp"

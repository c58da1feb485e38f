--[[ Detector.register({ id = "commented-out" }) ]]
local CALLS: string = [[
  FIND ExternalCall call IN Contract contract
  WHERE contract.name == "Bank",
]]

local detector = Detector.register({
  id = "bank/payments",
  name = "Payments",
  description = "Calls by which " .. "value leaves the bank",
  language = "solidity",
  pattern = CALLS .. 'call.name == "transfer" AS call',
  message = "$call moves tokens.",
})

detector:add_pattern(CALLS .. "call.sendsEther AS call"):report { title = "ETH", message = "$call pays." }

error(`{detector} was run`)

version: 1
name: Pay
description: Pays one invoice
from: &safe 0x9fE46736679d2D9a65F0992F2272dE9f3c7fa6e0
steps:
  - send:
      to: 0x5FbDB2315678afecb367f032d93F642f64180aa3
      function: transfer(address to, uint256 amount)
      args: [0x70997970C51812dc3A010C7d01b50e0d17dc79C8, 987654321]
  - send: { to: 0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC, value: 1.5 ether }
  - assert: { balance: *safe, gte: 12 ether, message: Keep a reserve }

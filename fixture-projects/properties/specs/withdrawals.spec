# A withdrawal within the balance never fails.
vars: Desk desk
spec: []!reverted(desk.withdraw(amount), amount <= desk.deposits[sender])

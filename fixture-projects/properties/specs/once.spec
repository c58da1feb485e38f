# No id is claimed twice.
vars: Desk desk, uint id
spec: [](finished(desk.claim(a), a = id) ==> X []!finished(desk.claim(b), b = id))

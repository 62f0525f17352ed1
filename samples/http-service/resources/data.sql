insert into ticket (title, status, urgent) values
  ('Printer is jammed', 'open', 0),
  ('Password expired', 'closed', 0),
  ('Network is down', 'open', 1);

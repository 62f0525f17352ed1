create table ticket (
  id     integer primary key,
  title  text not null unique,
  status text not null default 'open',
  urgent boolean not null default 0
);

create table ticket_history (
  id        integer primary key,
  ticket_id integer not null references ticket (id),
  action    text not null,
  done_by   text not null
);

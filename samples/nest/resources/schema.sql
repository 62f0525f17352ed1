create table account (
  name    text primary key,
  balance integer not null
);

insert into account (name, balance) values ('checking', 100), ('savings', 0);

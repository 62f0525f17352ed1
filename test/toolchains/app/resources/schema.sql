create table book (
  id       integer primary key auto_increment,
  title    varchar(100) not null unique,
  in_print integer not null,
  isbn     bigint not null,
  price    decimal(6, 2) not null,
  added_at datetime not null,
  copies   integer not null
);

create table loan (
  book_id integer not null,
  reader  varchar(100) not null,
  days    integer not null
);

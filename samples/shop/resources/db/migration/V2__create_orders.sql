-- MariaDB reads what is inside /*! */. SQLite skips it, and numbers an integer primary key by itself.
create table shop_order (
  id       integer primary key /*! auto_increment */,
  customer varchar(100) not null
);

create table shop_order_line (
  order_id integer not null references shop_order (id),
  sku      varchar(20) not null references shop_product (sku),
  quantity integer not null,
  primary key (order_id, sku)
);

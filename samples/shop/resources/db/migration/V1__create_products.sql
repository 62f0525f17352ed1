create table shop_product (
  sku         varchar(20) primary key,
  name        varchar(100) not null,
  category    varchar(20) not null,
  price_cents integer not null,
  stock       integer not null
);

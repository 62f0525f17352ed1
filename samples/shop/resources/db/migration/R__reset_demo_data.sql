-- A repeatable migration runs whenever its text changes, as this one's does at each start: ${flyway:timestamp}
delete from shop_order_line;
delete from shop_order;
delete from shop_product;
/*! alter table shop_order auto_increment = 1 */;

insert into shop_product (sku, name, category, price_cents, stock) values
  ('BEAN-1', 'Espresso beans', 'coffee', 1450, 10),
  ('BEAN-2', 'Filter beans', 'coffee', 1200, 8),
  ('BEAN-3', 'Geisha beans', 'coffee', 4900, 2),
  ('GEAR-1', 'Hand grinder', 'gear', 6500, 1);

insert into shop_order (id, customer) values (1, 'Corner Café');
insert into shop_order_line (order_id, sku, quantity) values (1, 'BEAN-1', 2), (1, 'GEAR-1', 1);

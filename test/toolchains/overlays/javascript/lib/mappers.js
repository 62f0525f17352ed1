const { Insert, Mapper, Update } = require('beanbatis');

class BookMapper {}
Update('update book set copies = copies - 1 where id = #{id} and copies > 0')(BookMapper.prototype, 'takeCopy');
Mapper({
  methods: {
    findById: { params: ['id'], returns: 'optional' },
    insert: { params: ['book'] },
    takeCopy: { params: ['id'], returns: 'boolean' },
  },
})(BookMapper);

class LoanMapper {}
Insert('insert into loan (book_id, reader, days) values (#{bookId}, #{reader}, #{days})')(
  LoanMapper.prototype,
  'insert',
);
Mapper({ methods: { insert: { params: ['bookId', 'reader', 'days'] } } })(LoanMapper);

module.exports = { BookMapper, LoanMapper };

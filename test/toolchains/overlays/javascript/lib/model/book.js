class Book {
  label() {
    return `${this.title}, ${this.price.toFixed(2)}`;
  }
}

module.exports = { Book };

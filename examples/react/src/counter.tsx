import { useState } from 'react';
import styles from './counter.module.css';

export function Counter({ most }: { most: number }) {
  const [count, setCount] = useState(0);
  const isFull = count === most;
  return (
    <p>
      <output className={isFull ? styles.full : undefined}>{count}</output>
      <button type="button" disabled={isFull} onClick={() => setCount(count + 1)}>
        Add
      </button>
    </p>
  );
}
